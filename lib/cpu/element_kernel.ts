/** Translates an element's program into a loop over a patch, a bundle of tetrahedra a vector. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { FACE_BLOCK } from "../fem/space.ts";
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
import { advance, i32, plus, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";
import type { Reals } from "./wasm/reals.ts";

/** Slots are addressed with 16 bits inside a patch. */
export const PATCH_SLOTS = 2 ** 16;
/** From a patch's input to its result. The odd part keeps the two in different cache sets. */
export const RESULT_OFFSET = 8 * PATCH_SLOTS + 2048;

const isFaceFunction = (index: number) => index >= FIRST_FACE_FUNCTION && index < FIRST_BUBBLE;

/** The local functions that have an index stored: a face's second is next to its first. */
export const INDEXED_FUNCTIONS = Array.from({ length: LOCAL_FUNCTIONS }, (_, index) => index)
  .filter((index) => !isFaceFunction(index) || index % 2 === 0);
/** For each tetrahedron. */
export const INDEX_BYTES = 2 * INDEXED_FUNCTIONS.length;

/** From a patch's input to its second input, if a program has one. */
const SECOND_OFFSET = 2 * RESULT_OFFSET;

/**
 * All but `bundles` are addresses. Products are added at `RESULT_OFFSET`. `kept` takes the sums of a
 * program that has those, or else holds the state of one that has a state.
 */
export type ElementKernel = (
  bundles: number,
  indices: number,
  stiffnessMetric: number,
  massMetric: number,
  patch: number,
  kept: number,
) => void;

/** Whether a program's outputs are added to the unknowns' slots, or summed over the patch. */
export type ElementOutputs = "scatter" | "sum";

/** Turns a square of vectors round its diagonal, by interleaving their halves again and again. */
function transposed(rows: Variable[], local: Local, { lanes, shuffle }: Reals) {
  const half = lanes / 2;
  const code: Code[] = [];
  for (let done = 1; done < lanes; done *= 2) {
    rows = rows.map((_, k, before) => {
      const row = local("v128");
      const chosen = before.map((_, i) => half * (k % 2) + (i >> 1) + lanes * (i % 2));
      code.push(set(row, shuffle(before[k >> 1], before[half + (k >> 1)], chosen)));
      return row;
    });
  }
  return { code, rows };
}

/**
 * Moves values between the lanes and the patch. A face's block moves a vector at a time: its two
 * functions, and with four lanes also both of its bubbles, of which a tetrahedron has one.
 */
function mover(indices: Variable, patch: Variable, local: Local, reals: Reals) {
  const { lanes, scalar } = reals;
  const eachLane = Array.from({ length: lanes }, (_, lane) => lane);
  const hasBubbles = lanes === FACE_BLOCK;
  const behind = -lanes * INDEX_BYTES;
  const address = local("i32");
  const isSecond = local("v128");
  const stored = (index: number, offset: number) =>
    plus(indices, offset + 2 * lanes * INDEXED_FUNCTIONS.indexOf(index));
  const slot = (index: number, lane: number, offset: number) => {
    const place = i32.load16(stored(index, offset + 2 * lane));
    return i32.add(patch, i32.shiftLeft(place, Math.log2(reals.bytes)));
  };
  const bubbleOf = (index: number) => FIRST_BUBBLE + (index - FIRST_FACE_FUNCTION) / 2;
  const held = (parts: Code[]) => {
    const variables = parts.map(() => local("v128"));
    const { code, rows } = transposed(variables, local, reals);
    return { code: [parts.map((part, k) => set(variables[k], part)), code], rows };
  };
  const addBehind = (type: typeof scalar, index: number, parts: Code[]): Code =>
    parts.map((part, lane) => [
      set(address, slot(index, lane, behind)),
      type.store(address, type.add(type.load(address, RESULT_OFFSET), part), RESULT_OFFSET),
    ]);
  return {
    /** The first of the functions that move together with this one. */
    leaderOf(index: number): number {
      if (isFaceFunction(index)) return index - index % 2;
      const bubble = index - FIRST_BUBBLE;
      return hasBubbles && bubble >= 0 ? FIRST_FACE_FUNCTION + 2 * bubble : index;
    },
    /** `offset` is that of the vector from the patch's input. */
    gather(values: Variable[], index: number, offset: number): Code {
      const addresses = eachLane.map((lane) => plus(slot(index, lane, 0), offset));
      if (!isFaceFunction(index)) return set(values[index], reals.loadLanes(addresses));
      const { code, rows } = held(addresses.map((at) => vector.load(at)));
      const own = [code, set(values[index], rows[0]), set(values[index + 1], rows[1])];
      if (!hasBubbles) return own;
      const bubble = bubbleOf(index);
      const chosen = vector.select(rows[3], rows[2], vector.loadOddness(stored(bubble, 0)));
      return [own, set(values[bubble], chosen)];
    },
    /** Adds to the slots of the bundle before the current one. */
    scatterBehind(values: Variable[], index: number): Code {
      if (!isFaceFunction(index)) {
        return addBehind(scalar, index, eachLane.map((lane) => reals.lane(values[index], lane)));
      }
      const bubble = values[bubbleOf(index)] ?? vector.zero;
      const bubbles = [vector.andNot(bubble, isSecond), vector.and(bubble, isSecond)];
      const { code, rows } = held([values[index], values[index + 1], ...hasBubbles ? bubbles : []]);
      return [
        hasBubbles ? set(isSecond, vector.loadOddness(stored(bubbleOf(index), behind))) : [],
        code,
        addBehind({ ...vector, add: reals.add }, index, rows),
      ];
    },
  };
}

/** `widths` are those of the tables that the program reads. */
export function elementModule(
  program: Program,
  widths: Record<Metric, number>,
  outputs: ElementOutputs,
  reals: Reals,
): Uint8Array {
  const { operations } = program;
  const constants = operations.flatMap((op) => op.kind === "constant" ? [op.value] : []);
  const body = (
    [bundles, indices, stiffness, mass, patch, kept]: Variable[],
    local: Local,
  ): Code => {
    const inputs = Array.from({ length: 2 * LOCAL_FUNCTIONS }, () => local("v128"));
    const values = operations.map((op) => op.kind === "input" ? inputs[op.index] : local("v128"));
    const forces = program.outputs.slice(0, LOCAL_FUNCTIONS);
    const newStates = program.outputs.slice(LOCAL_FUNCTIONS);
    const results = forces.map((value) => values[value]);
    const { leaderOf, gather, scatterBehind } = mover(indices, patch, local, reals);
    const gathered = new Set<number>();
    const steps = operations.map((operation, position): Code[] => {
      const define = (code: Code) => [set(values[position], code)];
      if (operation.kind === "input") {
        const own = operation.index % LOCAL_FUNCTIONS;
        const first = operation.index - own;
        const index = leaderOf(own);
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
      return define(reals[operation.kind](a, b, c));
    });
    // A new state follows from the old one, so that has been read by then.
    newStates.forEach((value, k) =>
      steps[value].push(vector.store(plus(kept, VECTOR_BYTES * k), values[value]))
    );
    const next = [
      newStates.length > 0 ? advance(kept, VECTOR_BYTES * newStates.length) : [],
      advance(indices, reals.lanes * INDEX_BYTES),
      advance(stiffness, VECTOR_BYTES * widths.stiffness),
      advance(mass, VECTOR_BYTES * widths.mass),
    ];

    if (outputs === "sum") {
      const totals = results.map(() => local("v128"));
      return [
        repeat(bundles, steps, totals.map((sum, k) => set(sum, reals.add(sum, results[k]))), next),
        totals.map((sum, k) => vector.store(kept, sum, VECTOR_BYTES * k)),
      ];
    }
    // A scatter is mostly integer work. Spread through the next bundle's arithmetic it runs beside it;
    // in one piece the two would take turns. The first bundle scatters zeros.
    const scatters = [...new Set(results.keys().map(leaderOf))]
      .map((index) => scatterBehind(results, index));
    const firstResult = Math.min(...forces);
    scatters.forEach((code, k) => steps[Math.floor(firstResult * k / scatters.length)].push(code));
    return [repeat(bundles, steps, next), scatters];
  };
  return encodeModule(
    { run: { parameters: Array(6).fill("i32"), body } },
    constants.map(reals.filled),
  );
}
