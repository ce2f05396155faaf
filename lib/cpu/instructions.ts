/** The updates of a sweep as a thread runs them: on one segment, while that lies in its cache. */
import type { Coefficient } from "../scheme/routine.ts";
import { ARGUMENT, type AssignKernel } from "./assign_kernel.ts";
import type { KeyedModule } from "./kernels.ts";
import { SCRATCH } from "./scratch.ts";
import type { Segments, SegmentSlots } from "./segments.ts";
import type { ThreadContext } from "./threads/task.ts";
import { TOUCH_BYTES, type VectorKernels } from "./vector_kernels.ts";
import { NEGLIGIBLE_IN_F32, type RealArray, type Reals } from "./wasm/reals.ts";

/** A vector in shared memory, or the number of the thread's buffer that holds its segment. */
export type Operand = RealArray | number;

export type Instruction =
  | {
    kind: "assign";
    /** The blocks that it works on: the space's, or a support's. */
    on: Segments;
    module: KeyedModule;
    tiles?: RealArray;
    operands: Operand[];
    coefficients: Coefficient[];
  }
  | {
    kind: "add sparse";
    target: Operand;
    slots: SegmentSlots;
    /** For each of the slots, a value and the column of its amplitude. */
    values: Float64Array;
    columns: Uint32Array;
  }
  | { kind: "sum"; on: Segments; left: Operand; right: Operand; partial: number }
  | {
    kind: "gather" | "scatter";
    on: Segments;
    /** [the support's pairs] The byte offset of each in the space's segment. */
    offsets: Uint32Array;
    whole: Operand;
    part: Operand;
  };

/** What the instructions of a sweep share. */
export interface Surroundings {
  thread: ThreadContext;
  kernels: VectorKernels;
  reals: Reals;
  space: Segments;
  /** The current row of the table. */
  row: Float64Array;
  /** [segments × sums] Each segment's part of each sum. */
  partials: Float64Array;
  sums: number;
}

export function valueOf(coefficient: Coefficient, row: Float64Array): number {
  if (typeof coefficient === "number") return coefficient;
  const { factor, column, power } = coefficient;
  if (power === undefined) return factor * row[column];
  if (!(row[column] > 0)) return 0;
  return power > 0 ? factor * Math.sqrt(row[column]) : factor / Math.sqrt(row[column]);
}

export function pairsIn({ slotStart }: Segments, segment: number): number {
  return (slotStart[segment + 1] - slotStart[segment]) / 2;
}

/**
 * Touches the pages of a stream just before it is read. WebAssembly has no prefetch, and this way
 * the misses at the start of each page overlap instead of coming one by one.
 */
export function warm(kernels: VectorKernels, address: number, bytes: number): void {
  kernels.touch(Math.ceil(bytes / TOUCH_BYTES), address);
}

/** Gives the address of an operand's part in a segment. */
function locator(operand: Operand, { slotStart }: Segments, { scratch }: ThreadContext) {
  const isBuffer = typeof operand === "number";
  const base = isBuffer ? scratch + SCRATCH.buffer(operand) : operand.byteOffset;
  const stride = isBuffer ? 0 : operand.BYTES_PER_ELEMENT;
  return (segment: number) => base + stride * slotStart[segment];
}

type Of<Kind extends Instruction["kind"]> = Instruction & { kind: Kind };
type Runner = (segment: number) => void;

function assignRunner(
  instruction: Of<"assign">,
  { thread, kernels, row, reals }: Surroundings,
): Runner {
  const { on, module, tiles, operands, coefficients } = instruction;
  const { run } = thread.instantiate<{ run: AssignKernel }>(module);
  const address = thread.scratch + SCRATCH.arguments;
  const numbers = new Float64Array(thread.memory.buffer, address, SCRATCH.argumentBytes / 8);
  // An integer stands in the low half of its eight bytes.
  const words = new Uint32Array(thread.memory.buffer, address, SCRATCH.argumentBytes / 4);
  const { bytes, pairBytes, precision } = reals;
  const negligible = precision === "f32" ? NEGLIGIBLE_IN_F32 : 0;
  const locators = operands.map((operand) => locator(operand, on, thread));
  const firstCoefficient = ARGUMENT.firstOperand + operands.length;
  return (segment) => {
    const pairs = pairsIn(on, segment);
    words[2 * ARGUMENT.pairs] = pairs;
    if (tiles) {
      const { vertexStart, faceCounts, pairCounts, tileStart } = on;
      const firstTile = tiles.byteOffset + bytes * tileStart[segment];
      warm(kernels, firstTile, bytes * (tileStart[segment + 1] - tileStart[segment]));
      words[2 * ARGUMENT.vertexBlocks] = vertexStart[segment + 1] - vertexStart[segment];
      words[2 * ARGUMENT.faceBlocks] = faceCounts[segment];
      words[2 * ARGUMENT.pairCounts] = pairCounts.byteOffset + 4 * vertexStart[segment];
      words[2 * ARGUMENT.tiles] = firstTile;
      words[2 * ARGUMENT.rows] = thread.scratch + SCRATCH.rows;
    }
    for (let k = 0; k < operands.length; k++) {
      const start = locators[k](segment);
      words[2 * (ARGUMENT.firstOperand + k)] = start;
      if (typeof operands[k] !== "number") warm(kernels, start, pairBytes * pairs);
    }
    for (let k = 0; k < coefficients.length; k++) {
      const value = valueOf(coefficients[k], row);
      numbers[firstCoefficient + k] = Math.abs(value) < negligible ? 0 : value;
    }
    run(address);
  };
}

function sparseRunner(
  instruction: Of<"add sparse">,
  { thread, space, row, reals }: Surroundings,
): Runner {
  const { slots: { start, places }, values, columns } = instruction;
  const target = locator(instruction.target, space, thread);
  const { buffer } = thread.memory;
  const memory = new reals.array(buffer, 0, buffer.byteLength / reals.bytes);
  return (segment) => {
    const first = target(segment) / reals.bytes;
    for (let i = start[segment]; i < start[segment + 1]; i++) {
      memory[first + places[i]] += row[columns[i]] * values[i];
    }
  };
}

function sumRunner({ on, partial, ...sides }: Of<"sum">, surroundings: Surroundings): Runner {
  const { thread, kernels, partials, sums } = surroundings;
  const left = locator(sides.left, on, thread);
  const right = locator(sides.right, on, thread);
  return (segment) => {
    const product = kernels.dot(pairsIn(on, segment), left(segment), right(segment));
    partials[sums * segment + partial] = product;
  };
}

function transferRunner(
  { kind, on, offsets, ...ends }: Of<"gather" | "scatter">,
  { thread, kernels, space }: Surroundings,
): Runner {
  const whole = locator(ends.whole, space, thread);
  const part = locator(ends.part, on, thread);
  const move = kind === "gather" ? kernels.copyHalo : kernels.addToHalo;
  return (segment) => {
    const firstOffset = offsets.byteOffset + 4 * (on.slotStart[segment] / 2);
    move(pairsIn(on, segment), part(segment), firstOffset, whole(segment));
  };
}

export function runnerOf(instruction: Instruction, surroundings: Surroundings): Runner {
  switch (instruction.kind) {
    case "assign":
      return assignRunner(instruction, surroundings);
    case "add sparse":
      return sparseRunner(instruction, surroundings);
    case "sum":
      return sumRunner(instruction, surroundings);
    case "gather":
    case "scatter":
      return transferRunner(instruction, surroundings);
  }
}
