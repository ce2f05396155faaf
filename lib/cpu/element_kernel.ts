/** Translates an element's program into a loop over a patch, two tetrahedra a vector. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Program } from "../fem/program/program.ts";
import {
  type Code,
  encodeModule,
  moduleVector,
  set,
  type ValueType,
  type Variable,
} from "./wasm/encode.ts";
import { advance, f64, i32, i64, plus, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";

/** Slots are addressed with 16 bits inside a patch. */
export const PATCH_SLOTS = 2 ** 16;
/** From a patch's input to its result. The odd part keeps the two in different cache sets. */
export const RESULT_OFFSET = 8 * PATCH_SLOTS + 2048;

const isFaceFunction = (index: number) => index >= FIRST_FACE_FUNCTION && index < FIRST_BUBBLE;

/** The local functions that have an index stored: a face's second is next to its first. */
export const INDEXED_FUNCTIONS = Array.from({ length: LOCAL_FUNCTIONS }, (_, index) => index)
  .filter((index) => !isFaceFunction(index) || index % 2 === 0);
export const INDEX_BYTES = 2 * 2 * INDEXED_FUNCTIONS.length;
export const METRIC_BYTES = 6 * VECTOR_BYTES;

/** All but `pairs` are addresses. Sums go to `sums`; products are added at `RESULT_OFFSET`. */
export type ElementKernel = (
  pairs: number,
  indices: number,
  stiffnessMetric: number,
  massMetric: number,
  patch: number,
  sums: number,
) => void;

/** `outputs` says whether the outputs are added to the unknowns' slots or summed over the patch. */
export function elementModule(program: Program, outputs: "scatter" | "sum"): Uint8Array {
  const constants = program.operations.flatMap((op) => op.kind === "constant" ? [op.value] : []);
  const body = (parameters: Variable[], local: (type: ValueType) => Variable): Code => {
    const [pairs, indices, stiffness, mass, patch, sums] = parameters;
    const values = program.operations.map(() => local("v128"));
    const [low, high, address] = [local("v128"), local("v128"), local("i32")];
    const slot = (index: number, lane: number) => {
      const position = 2 * INDEXED_FUNCTIONS.indexOf(index) + lane;
      const word = i64.load(plus(indices, 8 * (position >> 2)));
      return i32.add(patch, i32.shiftLeft(i32.field(word, position & 3), 3));
    };

    const inputs = new Map<number, Variable>();
    const gather = (index: number): Code => {
      if (!isFaceFunction(index)) return vector.loadLanes(slot(index, 0), slot(index, 1));
      const loaded = inputs.get(index), first = index & ~1;
      if (loaded) return loaded;
      const other = local("v128"), own = index & 1;
      inputs.set(index ^ 1, other);
      return [
        set(low, vector.load(slot(first, 0))),
        set(high, vector.load(slot(first, 1))),
        set(other, vector.shuffle(low, high, [1 - own, 3 - own])),
        vector.shuffle(low, high, [own, 2 + own]),
      ];
    };

    const outputValues = program.outputs.map((value) => values[value]);
    const scatter = (index: number): Code =>
      [0, 1].map((lane) => {
        const value = outputValues[index];
        const [type, part] = isFaceFunction(index)
          ? [vector, vector.shuffle(value, outputValues[index + 1], [lane, 2 + lane])]
          : [f64, vector.lane(value, lane)];
        const sum = type.add(type.load(address, RESULT_OFFSET), part);
        return [set(address, slot(index, lane)), type.store(address, sum, RESULT_OFFSET)];
      });
    const accumulate = (index: number): Code => {
      const at = VECTOR_BYTES * index;
      return vector.store(sums, vector.add(vector.load(sums, at), outputValues[index]), at);
    };
    // Each output leaves as soon as it is complete, which frees its register.
    const leaving = program.operations.map((): Code[] => []);
    program.outputs.forEach((value, index) => {
      if (outputs === "sum") leaving[value].push(accumulate(index));
      else if (INDEXED_FUNCTIONS.includes(index)) {
        const partner = isFaceFunction(index) ? program.outputs[index + 1] : value;
        leaving[Math.max(value, partner)].push(scatter(index));
      }
    });

    const steps = program.operations.map((operation, position) => {
      let code: Code;
      if (operation.kind === "input") code = gather(operation.index);
      else if (operation.kind === "metric") {
        code = vector.load(
          plus({ stiffness, mass }[operation.metric], VECTOR_BYTES * operation.index),
        );
      } else if (operation.kind === "constant") {
        code = moduleVector(constants.indexOf(operation.value));
      } else {
        const [a, b, c] = operation.operands.map((operand) => values[operand]);
        code = vector[operation.kind](a, b, c);
      }
      return [set(values[position], code), leaving[position]];
    });
    const next = [
      advance(indices, INDEX_BYTES),
      [stiffness, mass].map((metric) => advance(metric, METRIC_BYTES)),
    ];
    return repeat(pairs, steps, next);
  };
  return encodeModule({ run: { parameters: Array(6).fill("i32"), body } }, constants);
}
