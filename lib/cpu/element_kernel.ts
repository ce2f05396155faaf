/** Translates an element's program into a loop over a patch, a couple of tetrahedra a vector. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Metric } from "../fem/tensor.ts";
import type { Program } from "../scheme/program/program.ts";
import {
  type Code,
  encodeModule,
  type Local,
  moduleVector,
  set,
  type Variable,
} from "./wasm/encode.ts";
import { advance, f64, i32, plus, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";

/** Slots are addressed with 16 bits inside a patch. */
export const PATCH_SLOTS = 2 ** 16;
/** From a patch's input to its result. The odd part keeps the two in different cache sets. */
export const RESULT_OFFSET = 8 * PATCH_SLOTS + 2048;

const isFaceFunction = (index: number) => index >= FIRST_FACE_FUNCTION && index < FIRST_BUBBLE;

/** The local functions that have an index stored: a face's second is next to its first. */
export const INDEXED_FUNCTIONS = Array.from({ length: LOCAL_FUNCTIONS }, (_, index) => index)
  .filter((index) => !isFaceFunction(index) || index % 2 === 0);
export const INDEX_BYTES = 2 * 2 * INDEXED_FUNCTIONS.length;

/** From a patch's input to its second input, if a program has one. */
const SECOND_OFFSET = 2 * RESULT_OFFSET;

/**
 * All but `couples` are addresses. Products are added at `RESULT_OFFSET`. `kept` takes the sums of a
 * program that has those, or else holds the state of one that has a state.
 */
export type ElementKernel = (
  couples: number,
  indices: number,
  stiffnessMetric: number,
  massMetric: number,
  patch: number,
  kept: number,
) => void;

/** Whether a program's outputs are added to the unknowns' slots, or summed over the patch. */
export type ElementOutputs = "scatter" | "sum";

/** Moves values between the lanes and the patch. */
function mover(indices: Variable, patch: Variable, local: Local) {
  const low = local("v128");
  const high = local("v128");
  const address = local("i32");
  const slot = (index: number, lane: number, offset: number) => {
    const stored = plus(indices, offset + 4 * INDEXED_FUNCTIONS.indexOf(index) + 2 * lane);
    return i32.add(patch, i32.shiftLeft(i32.load16(stored), 3));
  };
  return {
    /** `offset` is that of the vector from the patch's input. */
    gather: (values: Variable[], index: number, offset: number): Code => {
      const from = (lane: number) => plus(slot(index, lane, 0), offset);
      if (!isFaceFunction(index)) return set(values[index], vector.loadLanes(from(0), from(1)));
      return [
        [low, high].map((pair, lane) => set(pair, vector.load(from(lane)))),
        [0, 1].map((k) => set(values[index + k], vector.shuffle(low, high, [k, 2 + k]))),
      ];
    },
    /** Adds to the slots of the couple before the current one. */
    scatterBehind: (values: Variable[], index: number): Code =>
      [0, 1].map((lane) => {
        const [type, part] = isFaceFunction(index)
          ? [vector, vector.shuffle(values[index], values[index + 1], [lane, 2 + lane])]
          : [f64, vector.lane(values[index], lane)];
        const sum = type.add(type.load(address, RESULT_OFFSET), part);
        return [
          set(address, slot(index, lane, -INDEX_BYTES)),
          type.store(address, sum, RESULT_OFFSET),
        ];
      }),
  };
}

/** `widths` are those of the tables that the program reads. */
export function elementModule(
  program: Program,
  widths: Record<Metric, number>,
  outputs: ElementOutputs,
): Uint8Array {
  const { operations } = program;
  const constants = operations.flatMap((op) => op.kind === "constant" ? [op.value] : []);
  const body = (
    [couples, indices, stiffness, mass, patch, kept]: Variable[],
    local: Local,
  ): Code => {
    const inputs = Array.from({ length: 2 * LOCAL_FUNCTIONS }, () => local("v128"));
    const values = operations.map((op) => op.kind === "input" ? inputs[op.index] : local("v128"));
    const forces = program.outputs.slice(0, LOCAL_FUNCTIONS);
    const newStates = program.outputs.slice(LOCAL_FUNCTIONS);
    const results = forces.map((value) => values[value]);
    const { gather, scatterBehind } = mover(indices, patch, local);
    const gathered = new Set<number>();
    const steps = operations.map((operation, position): Code[] => {
      const define = (code: Code) => [set(values[position], code)];
      if (operation.kind === "input") {
        const own = operation.index % LOCAL_FUNCTIONS;
        const first = operation.index - own;
        // A face's two functions are gathered together.
        const index = own - (isFaceFunction(own) ? own % 2 : 0);
        if (gathered.has(first + index)) return [];
        gathered.add(first + index);
        return [gather(inputs.slice(first), index, first > 0 ? SECOND_OFFSET : 0)];
      }
      if (operation.kind === "state") {
        return define(vector.load(plus(kept, VECTOR_BYTES * operation.index)));
      }
      if (operation.kind === "constant") {
        return define(moduleVector(constants.indexOf(operation.value)));
      }
      if (operation.kind === "metric") {
        const metrics = { stiffness, mass }[operation.metric];
        return define(vector.load(plus(metrics, VECTOR_BYTES * operation.index)));
      }
      const [a, b, c] = operation.operands.map((operand) => values[operand]);
      return define(vector[operation.kind](a, b, c));
    });
    // A new state follows from the old one, so that has been read by then.
    newStates.forEach((value, k) =>
      steps[value].push(vector.store(plus(kept, VECTOR_BYTES * k), values[value]))
    );
    const next = [
      newStates.length > 0 ? advance(kept, VECTOR_BYTES * newStates.length) : [],
      advance(indices, INDEX_BYTES),
      advance(stiffness, VECTOR_BYTES * widths.stiffness),
      advance(mass, VECTOR_BYTES * widths.mass),
    ];

    if (outputs === "sum") {
      const totals = results.map(() => local("v128"));
      return [
        repeat(couples, steps, totals.map((sum, k) => set(sum, vector.add(sum, results[k]))), next),
        totals.map((sum, k) => vector.store(kept, sum, VECTOR_BYTES * k)),
      ];
    }
    // A scatter is mostly integer work. Spread through the next couple's arithmetic it runs beside it;
    // in one piece the two would take turns. The first couple scatters zeros.
    const scatters = INDEXED_FUNCTIONS.filter((index) => index < results.length)
      .map((index) => scatterBehind(results, index));
    const firstResult = Math.min(...forces);
    scatters.forEach((code, k) => steps[Math.floor(firstResult * k / scatters.length)].push(code));
    return [repeat(couples, steps, next), scatters];
  };
  return encodeModule({ run: { parameters: Array(6).fill("i32"), body } }, constants);
}
