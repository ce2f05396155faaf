/** Encodes functions over one imported shared memory in WebAssembly's binary format. */

/** Bytes, nested as the expressions that they encode. */
export type Code = number | readonly Code[];

const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = keyof typeof TYPE;

export const PAGE_BYTES = 2 ** 16;
/** An access whose offset lies inside the declared minimum takes one bounds check and not two. */
export const MIN_PAGES = 32;
export const MAX_PAGES = 2 ** 16;

/** LEB128: seven bits a byte, with the high bit set on all but the last. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [value & 127 | 128, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [value & 127 | 128, ...signed(value >> 7)];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...new TextEncoder().encode(name)]);

/** A parameter or local. As `Code` it reads the variable. */
export type Variable = readonly number[];

export function set(variable: Variable, value: Code): Code {
  return [value, 0x21, variable.slice(1)];
}

/** Declares a local variable. */
export type Local = (type: ValueType) => Variable;

export interface WasmFunction {
  parameters: readonly ValueType[];
  result?: ValueType;
  body(parameters: Variable[], local: Local): Code;
}

function encodeBody({ parameters, body }: WasmFunction): Code {
  const variable = (index: number) => [0x20, ...unsigned(index)];
  const locals: Code[] = [];
  const code = body(
    parameters.map((_, index) => variable(index)),
    (type) => {
      locals.push([1, TYPE[type]]);
      return variable(parameters.length + locals.length - 1);
    },
  );
  return sized([list(locals), code, 0x0b]);
}

/** Reads one of a module's `vectors`. */
export function moduleVector(index: number): Code {
  return [0x23, unsigned(index)];
}

/**
 * A module that imports `env.memory` and exports each function by its key. `vectors` are constants,
 * as bytes. They are mutable globals, which V8 reads with one load and no bounds check.
 */
export function encodeModule(
  functions: Record<string, WasmFunction>,
  vectors: readonly Uint8Array[] = [],
): Uint8Array {
  const entries = Object.entries(functions);
  const section = (id: number, items: Code[]) => [id, sized(list(items))];
  const signatures = entries.map(([, { parameters, result }]) => [
    0x60,
    list(parameters.map((type) => TYPE[type])),
    list(result ? [TYPE[result]] : []),
  ]);
  const globals = vectors.map((bytes) => [TYPE.v128, 0x01, 0xfd, 0x0c, [...bytes], 0x0b]);
  const sharedMemory = [0x02, 0x03, unsigned(MIN_PAGES), unsigned(MAX_PAGES)];
  return Uint8Array.from(flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, signatures),
    section(2, [[text("env"), text("memory"), sharedMemory]]),
    section(3, entries.map((_, index) => unsigned(index))),
    section(6, globals),
    section(7, entries.map(([name], index) => [text(name), 0x00, unsigned(index)])),
    section(10, entries.map(([, definition]) => encodeBody(definition))),
  ]));
}
