/** The part of `@std/assert` that tetwave uses, over `node:assert`. */
import { AssertionError as NodeAssertionError, deepStrictEqual } from "node:assert";

export class AssertionError extends Error {
  override name = "AssertionError";
}

type ErrorClass<E extends Error> = abstract new (...args: never[]) => E;

export function assert(condition: unknown, message = ""): asserts condition {
  if (!condition) throw new AssertionError(message);
}

function check(condition: boolean, finding: string, message?: string): void {
  assert(condition, message ? `${finding}: ${message}` : finding);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  try {
    deepStrictEqual(actual, expected);
  } catch (error) {
    if (!(error instanceof NodeAssertionError)) throw error;
    check(false, error.message, message);
  }
}

export function assertAlmostEquals(
  actual: number,
  expected: number,
  tolerance = Math.abs(expected) * 1e-7,
  message?: string,
): void {
  const close = Object.is(actual, expected) || Math.abs(actual - expected) <= tolerance;
  check(close, `Expected ${actual} to be within ${tolerance} of ${expected}`, message);
}

export function assertLess<T>(actual: T, bound: T, message?: string): void {
  check(actual < bound, `Expected ${actual} < ${bound}`, message);
}

export function assertGreater<T>(actual: T, bound: T, message?: string): void {
  check(actual > bound, `Expected ${actual} > ${bound}`, message);
}

export function assertStringIncludes(actual: string, part: string, message?: string): void {
  check(actual.includes(part), `Expected "${actual}" to contain "${part}"`, message);
}

export function assertMatch(actual: string, pattern: RegExp, message?: string): void {
  check(pattern.test(actual), `Expected "${actual}" to match ${pattern}`, message);
}

function expectError<E extends Error>(error: unknown, type: ErrorClass<E>, part = ""): E {
  assert(error instanceof type, `Expected an error of type ${type.name}, found ${error}`);
  assertStringIncludes(error.message, part);
  return error;
}

export function assertThrows<E extends Error>(
  action: () => unknown,
  type: ErrorClass<E>,
  messagePart?: string,
): E {
  try {
    action();
  } catch (error) {
    return expectError(error, type, messagePart);
  }
  throw new AssertionError("Expected the function to throw");
}

export async function assertRejects<E extends Error>(
  action: () => PromiseLike<unknown>,
  type: ErrorClass<E>,
  messagePart?: string,
): Promise<E> {
  // Outside the try, as in @std: a synchronous throw is not a rejection.
  const pending = action();
  try {
    await pending;
  } catch (error) {
    return expectError(error, type, messagePart);
  }
  throw new AssertionError("Expected the function to reject");
}
