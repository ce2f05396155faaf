/** Translates the updates of a sweep into the instructions of each segment. */
import {
  type AddSparse,
  APPLIED,
  type Assign,
  type Coefficient,
  type Column,
  type Combination,
  multiply,
  PRODUCT,
  type Sum,
  type Update,
  type Vector,
  type Within,
} from "../scheme/routine.ts";
import { type AssignShape, type Terms, THE_PRODUCT } from "./assign_kernel.ts";
import type { Instruction, Operand } from "./instructions.ts";
import { assignmentModule } from "./kernels.ts";
import type { Blocks, Resident, Residents } from "./residents.ts";
import { BUFFER, BUFFERS } from "./scratch.ts";
import { bySegment } from "./segments.ts";

/** An update, which becomes simpler on a segment where some of what it reads is zero. */
export interface Translated {
  /** [constants][segments] */
  presences: Uint8Array[];
  instructionsOn(segment: number): Instruction[];
}

function isIdentity([target, value]: Assign["values"][number]): boolean {
  return value.length === 1 && value[0][0] === 1 && value[0][1] === target;
}

/** Numbers an assignment's vectors and its coefficients in the order in which the kernel has them. */
function shapeOf({ product, values }: Assign) {
  const vectors: Vector[] = [];
  const coefficients: Coefficient[] = [];
  const numberOf = (vector: Vector) => {
    if (vector === PRODUCT) return THE_PRODUCT;
    if (!vectors.includes(vector)) vectors.push(vector);
    return vectors.indexOf(vector);
  };
  const termsOf = (combination: Combination): Terms =>
    combination.map(([coefficient, vector]) => {
      if (coefficient === 1 || coefficient === -1) return [coefficient, numberOf(vector)];
      coefficients.push(coefficient);
      return ["given", numberOf(vector)];
    });
  const productTerms = product && termsOf(product.of);
  const valueTerms = values.map(([target, value]) => [numberOf(target), termsOf(value)] as const);
  const shape: AssignShape = {
    operands: vectors.length,
    product: productTerms,
    values: valueTerms,
  };
  return { shape, vectors, coefficients };
}

/** Serves one sweep. */
export class Translator {
  /** Where each of the sweep's sums goes. */
  readonly sums: { column: Column; factor: number }[] = [];
  /** The temporary vectors, by their buffers. */
  readonly #buffered: Vector[] = [];

  constructor(private readonly residents: Residents, private readonly holder: DisposableStack) {
    this.#buffered[BUFFER.result] = APPLIED;
  }

  #resident(vector: Vector, blocks: Blocks): Resident | undefined {
    return vector.temporary ? undefined : this.residents.vector(vector, blocks, this.holder);
  }

  #operand(vector: Vector, blocks: Blocks): Operand {
    const array = this.#resident(vector, blocks)?.array;
    if (array) return array;
    if (!this.#buffered.includes(vector)) {
      const free = Array.from({ length: BUFFERS }, (_, i) => i).find((i) => !this.#buffered[i]);
      if (free === undefined) throw new Error(`a sweep has over ${BUFFERS} temporary vectors`);
      this.#buffered[free] = vector;
    }
    return this.#buffered.indexOf(vector);
  }

  #assign({ product, values }: Assign, blocks: Blocks): Translated {
    const tiles = product && this.residents.tiles(product.matrix, blocks, this.holder);
    const read = [...product?.of ?? [], ...values.flatMap(([, value]) => value)];
    const named = [...read.map(([, vector]) => vector), ...values.map(([target]) => target)]
      .filter((vector) => vector !== PRODUCT);
    const operands = new Map(named.map((vector) => [vector, this.#operand(vector, blocks)]));
    const presences = new Map(
      named.map((vector) => [vector, this.#resident(vector, blocks)?.present]),
    );
    presences.set(PRODUCT, tiles?.present);

    const instructionsOn = (segment: number): Instruction[] => {
      const isPresent = (vector: Vector) => presences.get(vector)?.[segment] !== 0;
      const pruned = (terms: Combination) => terms.filter(([, vector]) => isPresent(vector));
      const left: Assign = {
        kind: "assign",
        product: product && isPresent(PRODUCT) ? { ...product, of: pruned(product.of) } : undefined,
        values: values.map(([target, value]) => [target, pruned(value)] as const)
          .filter((value) => !isIdentity(value)),
      };
      if (left.values.length === 0) return [];
      const { shape, vectors, coefficients } = shapeOf(left);
      return [{
        kind: "assign",
        on: blocks.segments,
        module: assignmentModule(shape, this.residents.precision),
        tiles: left.product && tiles?.array,
        operands: vectors.map((vector) => operands.get(vector)!),
        coefficients,
      }];
    };
    return {
      presences: [...presences.values()].filter((one) => one !== undefined),
      instructionsOn,
    };
  }

  #addSparse({ target, factor, loads }: AddSparse, blocks: Blocks): Translated {
    const entries = loads
      .flatMap(({ vector: { slots, values }, column }) =>
        Array.from(slots, (slot, i) => ({ slot, column, value: factor * values[i] }))
      )
      .sort((a, b) => a.slot - b.slot);
    const instruction: Instruction = {
      kind: "add sparse",
      target: this.#operand(target, blocks),
      slots: bySegment(blocks.segments, entries.map(({ slot }) => slot)),
      values: Float64Array.from(entries, ({ value }) => value),
      columns: Uint32Array.from(entries, ({ column }) => column),
    };
    return { presences: [], instructionsOn: () => [instruction] };
  }

  #sum({ column, factor, left, right }: Sum, blocks: Blocks): Translated {
    const instruction: Instruction = {
      kind: "sum",
      on: blocks.segments,
      left: this.#operand(left, blocks),
      right: this.#operand(right, blocks),
      partial: this.sums.length,
    };
    this.sums.push({ column, factor });
    return { presences: [], instructionsOn: () => [instruction] };
  }

  #within({ support, gather, updates, scatter }: Within): Translated {
    const blocks = this.residents.support(support, this.holder);
    const transfer = (kind: "gather" | "scatter", whole: Vector, part: Vector): Instruction => ({
      kind,
      on: blocks.segments,
      offsets: blocks.offsets,
      whole: this.#operand(whole, this.residents.allBlocks),
      part: this.#operand(part, blocks),
    });
    const opening = transfer("gather", gather.from, gather.to);
    const inner = updates.map((update) => this.translate(update, blocks));
    const closing = scatter ? [transfer("scatter", scatter.to, scatter.from)] : [];
    // The support's temporary vectors end here, and their buffers serve the next one's.
    this.#buffered.forEach((vector, buffer) => {
      if (vector.support) delete this.#buffered[buffer];
    });
    const { segmentStart } = support;
    const present = Uint8Array.from(
      support.segmentFaceStart,
      (_, segment) => segmentStart[segment + 1] > segmentStart[segment] ? 1 : 0,
    );
    return {
      presences: [present, ...inner.flatMap(({ presences }) => presences)],
      instructionsOn: (segment) =>
        present[segment]
          ? [opening, ...inner.flatMap((update) => update.instructionsOn(segment)), ...closing]
          : [],
    };
  }

  /** target += matrix · x on the matrix's own blocks, if they are few, as those of walls and ports. */
  #confined({ product, values }: Assign, blocks: Blocks): Within | undefined {
    if (!product || product.of.length !== 1 || values.length !== 1) return undefined;
    const [[factor, from]] = product.of;
    const [[to, terms]] = values;
    const isAddition = terms.length === 2 &&
      [to, PRODUCT].every((vector, k) => terms[k][0] === 1 && terms[k][1] === vector);
    if (factor !== 1 || !isAddition) return undefined;
    const { local } = this.residents.tiles(product.matrix, blocks, this.holder);
    if (!local) return undefined;
    const { support, matrix } = local;
    const part: Vector = { name: "part", support, temporary: true };
    return {
      kind: "within",
      support,
      gather: { from, to: part },
      updates: [multiply(matrix, [[1, part]], [part, [[1, PRODUCT]]])],
      scatter: { from: part, to },
    };
  }

  translate(update: Update, blocks: Blocks = this.residents.allBlocks): Translated {
    switch (update.kind) {
      case "assign": {
        const confined = this.#confined(update, blocks);
        return confined ? this.#within(confined) : this.#assign(update, blocks);
      }
      case "add sparse":
        return this.#addSparse(update, blocks);
      case "sum":
        return this.#sum(update, blocks);
      case "within":
        return this.#within(update);
    }
  }
}
