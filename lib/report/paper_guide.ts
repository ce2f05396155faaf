/** The first and last sections of the paper's report: what was found, and what its words mean. */
import type { Figure } from "../results/figure.ts";
import { caseTitle, type Fact } from "../results/presentation.ts";
import type { RunRecord } from "../results/record.ts";
import type { Section } from "./content.ts";

const CITATION =
  "This report repeats the numerical tests of Herbert Egger and Bogdan Radu, “A second order " +
  "finite element method with mass lumping for Maxwell's equations on tetrahedra” (preprint, TU " +
  "Darmstadt, 2020). tetwave is an independent implementation, not written by the authors.";
const ORDERS = "The orders are those of the finest level run, with the paper's in brackets. EJ1* " +
  "is the paper's new element, and EJ1 the one that it mends; the glossary is at the end.";
const PROBLEM =
  "The tests solve ∂²E/∂t² + curl curl E = f in the unit cube, by leapfrog steps, for fields E that " +
  "are known exactly. The paper's point is an element of second order whose mass matrix can be " +
  "lumped into small blocks, so that a time step solves no large system.";

const TERMS: Record<string, string> = {
  N1: "Nédélec's edge element of second order, with 20 functions on a tetrahedron and the exact " +
    "mass matrix. It is the yardstick, and each of its steps solves a linear system.",
  EJ1:
    "The element of Elmkies and Joly: N1 and four bubble functions, with a lumped mass matrix. " +
    "It keeps second order only for a field without divergence.",
  "EJ1*": "The paper's new element: EJ1 with one bubble changed, which keeps the order for any " +
    "field. γ (gamma) is the strength of that change: 1 unless stated, and 0 gives EJ1.",
  Errors: "The L² norms of E and of curl E, measured from the elliptic projection of the exact " +
    "field, at the time step where they are largest. dofs is the number of unknowns.",
  "Four-point measure": "Another curl error: that of the projection itself, at t = 0, by a " +
    "quadrature rule with four points in each tetrahedron. The paper does not state it.",
  eoc: "The estimated order of convergence: log(e₁/e₂) / log(s₁/s₂), from the errors e and the " +
    "mesh sizes s of a row and the row above it. The size is measured, as ∛(volume / tetrahedra), " +
    "and has its own column beside the nominal h. The paper's eoc uses its h.",
  c: "The CFL constant 1/(h √λmax), where λmax is the largest eigenvalue of the discrete curl " +
    "curl. Time steps are stable below 2ch.",
};

/** A case's formula as one would print it: sin(πx) for sin(pi*x). */
function typeset(formula: unknown): string {
  return String(formula).replace(/\bpi\b\s*\*?\s*/g, "π").replace(/\s*\*\s*/g, " ")
    .replaceAll("-", "−");
}

/** `findings` and `figures` are those of the cases that quote the paper. */
export function paperResult(findings: string[], figures: Figure[]): Section {
  return {
    title: "The paper's tests, repeated",
    answer: findings,
    paragraphs: [findings.length > 0 ? `${ORDERS} ${CITATION}` : CITATION],
    tables: [],
    figures,
  };
}

/** `records` are those that quote the paper. */
export function paperGlossary(records: readonly RunRecord[]): Section {
  const fields = records.flatMap((record): Fact[] => {
    const { solution } = record.case;
    if (!Array.isArray(solution)) return [];
    return [{ name: caseTitle(record), lines: [`E = (${solution.map(typeset).join(", ")})`] }];
  });
  const terms = Object.entries(TERMS).map(([name, line]) => ({ name, lines: [line] }));
  return {
    title: "Glossary",
    paragraphs: [PROBLEM],
    facts: [...fields, ...terms],
    tables: [],
    figures: [],
  };
}
