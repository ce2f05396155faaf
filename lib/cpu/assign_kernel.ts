/** Translates an assignment of a routine into a loop over one segment. */
import { blockLoop, type Frame } from "./block_kernels.ts";
import {
  type Code,
  encodeModule,
  type Local,
  moduleVector,
  set,
  type Variable,
} from "./wasm/encode.ts";
import {
  advance,
  i32,
  type MemoryAccess,
  repeat,
  vector,
  VECTOR_BYTES,
  when,
} from "./wasm/instructions.ts";
import { NEGLIGIBLE_IN_F32, REALS, type Reals } from "./wasm/reals.ts";

/** In place of an operand's number: the value of the block product. */
export const THE_PRODUCT = -1;

/** Coefficients other than ±1 are "given": the kernel reads them in the order that they stand in. */
export type Terms = (readonly [coefficient: 1 | -1 | "given", operand: number])[];

/** An assignment without its addresses and numbers. Equal shapes share a kernel. */
export interface AssignShape {
  operands: number;
  product?: Terms;
  values: (readonly [target: number, value: Terms])[];
}

/** The kernel's arguments lie in memory, eight bytes apart: these, the operands, the coefficients. */
export const ARGUMENT = {
  pairs: 0,
  vertexBlocks: 1,
  faceBlocks: 2,
  pairCounts: 3,
  tiles: 4,
  rows: 5,
  firstOperand: 6,
} as const;

export type AssignKernel = (argumentsAddress: number) => void;

/** Pairs each term with the code of its coefficient, which `given` reads once before the loop. */
function withCoefficients(terms: Terms, given: () => Variable) {
  return terms.map(([coefficient, operand]) => (
    { coefficient: coefficient === "given" ? given() : coefficient, operand }
  ));
}

function combine(
  { add, madd, mul, sub }: Reals,
  terms: ReturnType<typeof withCoefficients>,
  valueOf: (operand: number) => Code,
) {
  return terms.reduce<Code | undefined>((total, { coefficient, operand }) => {
    const value = valueOf(operand);
    if (coefficient === 1) return total ? add(total, value) : value;
    if (coefficient === -1) return sub(total ?? vector.zero, value);
    return total ? madd(coefficient, value, total) : mul(coefficient, value);
  }, undefined) ?? vector.zero;
}

function body(shape: AssignShape, reals: Reals, argumentsAddress: Variable, local: Local): Code {
  const opening: Code[] = [];
  const integer = (position: number) => {
    const variable = local("i32");
    opening.push(set(variable, i32.load(argumentsAddress, 8 * position)));
    return variable;
  };
  let nextCoefficient = ARGUMENT.firstOperand + shape.operands;
  const given = () => {
    const variable = local("v128");
    opening.push(
      set(variable, reals.splat(REALS.f64.scalar.load(argumentsAddress, 8 * nextCoefficient))),
    );
    nextCoefficient++;
    return variable;
  };
  const product = shape.product && withCoefficients(shape.product, given);
  const values = shape.values.map(([target, terms]) => (
    { target, terms: withCoefficients(terms, given) }
  ));

  // The first operand's address moves. The others are distances from it, and need no pointers.
  const [cursor, ...distances] = Array.from(
    { length: shape.operands },
    (_, operand) => integer(ARGUMENT.firstOperand + operand),
  );
  opening.push(distances.map((distance) => set(distance, i32.sub(distance, cursor))));
  const addressOf = (operand: number, at: Code) =>
    operand === 0 ? at : i32.add(at, distances[operand - 1]);

  const productValue = local("v128");
  const assigned = Array.from({ length: shape.operands }, () => local("v128"));
  // Adding a negligible number and taking it off again leaves zero of what is far smaller still.
  const negligible = local("v128");
  opening.push(set(negligible, moduleVector(0)));
  const flushed = (value: Code) =>
    reals.precision === "f32" ? reals.sub(reals.add(value, negligible), negligible) : value;
  const assignAt = (at: Code, { load, store }: MemoryAccess): Code => {
    const isAssigned = new Set<number>();
    const valueOf = (operand: number) => {
      if (operand === THE_PRODUCT) return productValue;
      return isAssigned.has(operand) ? assigned[operand] : load(addressOf(operand, at));
    };
    return values.map(({ target, terms }, position) => {
      const compute = set(assigned[target], flushed(combine(reals, terms, valueOf)));
      isAssigned.add(target);
      const isLast = values.findLastIndex((value) => value.target === target) === position;
      return isLast ? [compute, store(addressOf(target, at), assigned[target])] : compute;
    });
  };

  if (!product) {
    const pairs = integer(ARGUMENT.pairs);
    const whole = [assignAt(cursor, vector), advance(cursor, VECTOR_BYTES)];
    if (reals.lanes === 2) return [opening, repeat(pairs, whole)];
    const vectors = local("i32");
    return [
      opening,
      [set(vectors, i32.shiftRight(pairs, 1)), repeat(vectors, whole)],
      when(i32.and(pairs, i32.constant(1)), assignAt(cursor, reals.pair)),
    ];
  }
  const frame: Frame = {
    tiles: integer(ARGUMENT.tiles),
    x: cursor,
    local,
    reals,
    source: (at, { load }) => combine(reals, product, (operand) => load(addressOf(operand, at))),
    sink: (value, at, access) => [set(productValue, value), assignAt(at, access)],
  };
  const loop = blockLoop(frame, {
    vertexBlocks: integer(ARGUMENT.vertexBlocks),
    faceBlocks: integer(ARGUMENT.faceBlocks),
    pairCounts: integer(ARGUMENT.pairCounts),
    rows: integer(ARGUMENT.rows),
  });
  return [opening, loop];
}

export function assignModule(shape: AssignShape, reals: Reals): Uint8Array {
  return encodeModule({
    run: { parameters: ["i32"], body: ([address], local) => body(shape, reals, address, local) },
  }, [reals.filled(NEGLIGIBLE_IN_F32)]);
}
