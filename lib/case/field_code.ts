import type { FieldCode } from "../fem/field.ts";
import { curl, type Expression, timeDerivative, type VectorExpression } from "./expression.ts";
import { type Computed, spell, TermGraph } from "./term_graph.ts";

/**
 * Code that writes the vectors one after another. Equal subexpressions are computed once, and those
 * of t alone once for each time, outside the function of space.
 */
export function fieldCode(vectors: readonly VectorExpression[]): FieldCode {
  const graph = new TermGraph();
  const outputs = vectors.flat().map(({ tree }) => graph.termOf(tree));
  const perTime: string[] = [];
  const perPoint: string[] = [];
  const variesInSpace = new Map<Computed, boolean>();
  /** Writes the line of a term after those of its operands, and says if it varies in space. */
  const emit = (term: Computed): boolean => {
    if (term.code === undefined) return term.name !== "t";
    if (!variesInSpace.has(term)) {
      let varies = false;
      for (const operand of term.operands) {
        const operandVaries = emit(operand);
        varies ||= operandVaries;
      }
      const section = varies ? perPoint : perTime;
      section.push(`const ${term.name} = ${term.code};`);
      variesInSpace.set(term, varies);
    }
    return variesInSpace.get(term)!;
  };
  for (const term of outputs) if (typeof term !== "number") emit(term);
  const stores = outputs.map((term, i) => `out[${i}] = ${spell(term)};`);
  const lines = [...perTime, "return (x, y, z, out) => {", ...perPoint, ...stores, "};"];
  return { vectors: vectors.length, body: lines.join("\n") };
}

/** A field with its curl and its first two time derivatives, in the order of `EXACT`. */
export function exactSolutionCode(field: VectorExpression): FieldCode {
  const rate = timeDerivative(field);
  return fieldCode([field, curl(field), rate, timeDerivative(rate)]);
}

/** The value of an expression, given all of its variables. */
export function evaluate({ tree }: Expression, values: Readonly<Record<string, number>>): number {
  const term = new TermGraph(values).termOf(tree);
  return typeof term === "number" ? term : NaN;
}
