/**
 * The edge correction in a cross-section. The triangles round the tip of a sheet give the singular
 * field too much energy, as the tetrahedra do. Their ε and μ⁻¹ get the factors with which the line
 * has the capacitances and inductances that it has on triangles graded towards the tips.
 */
import { sharpEdges } from "../../../fem/sharp_edges.ts";
import { verticesOfEdge, verticesOfFace } from "../../../fem/simplices.ts";
import type { Metric } from "../../../fem/tensor.ts";
import { form } from "../../../linalg/combinations.ts";
import { dot, solve, transpose } from "../../../linalg/dense.ts";
import type { SparseMatrix } from "../../../linalg/sparse.ts";
import type { PlaneTensor } from "./assembly.ts";
import type { CrossSection } from "./cross_section.ts";
import { Triangulation } from "./statics.ts";

/** [triangles] The factors of ε and of μ⁻¹. */
export type EdgeFactors = Record<Metric, Float64Array> & {
  /** If they are fitted: how far off the static impedance of any line may still be, relatively. */
  staticError?: number;
};

const METRICS = ["mass", "stiffness"] as const;
/** The usual one serves a guide without a static field. The bounds keep other errors out. */
const FACTOR = { usual: 0.88, least: 0.7, most: 1 };
/** This leaves a thousandth of the error at a tip. */
const GRADING = { share: 0.5, levels: 9 };
const FITTING_STEPS = 3;
/** A tip with less than this share of the energy keeps about the usual factor. */
const RESTRAINT = 0.01;

function tipsOf({ domain, conductors }: CrossSection): number[] {
  if (!domain.atSharpEdge) return [];
  const ends = new Set(sharpEdges(domain).flatMap((edge) => [...verticesOfEdge(domain, edge)]));
  return conductors.flatMap(({ vertices }) => [...vertices.intersection(ends)]);
}

type Problem = ReturnType<Triangulation["problem"]>;

/** [conductors but the last, twice] With μ⁻¹ in place of ε, it is the inverse of the inductances. */
function capacitancesOf(problem: Problem, factorOf: (triangle: number) => number = () => 1) {
  const energy = problem.energy(factorOf);
  const potentials = problem.potentials(energy);
  return potentials.map((a) => potentials.map((b) => form(energy, a, b)));
}

/** Bounds the relative difference of two energies, whatever the conductors' potentials are. */
function distanceOf(capacitances: number[][], exact: number[][]): number {
  const change = solve(exact, capacitances.map((row, i) => row.map((c, j) => c - exact[i][j])));
  return Math.sqrt(Math.abs(dot(change.flat(), transpose(change).flat())));
}

/** [tips] By Gauss and Newton. `tipOf` [triangles] has the place of each one's tip, or −1. */
function fitFactors(coarse: Problem, exact: number[][], tipOf: number[], usual: number[]) {
  const pairs = exact.flatMap((_, i) => exact.slice(0, i + 1).map((_, j) => [i, j]));
  const scaled = (entry: (i: number, j: number) => number) =>
    pairs.map(([i, j]) => entry(i, j) / Math.sqrt(exact[i][i] * exact[j][j]));
  const entriesOf = (energy: SparseMatrix, potentials: Float64Array[]) =>
    scaled((i, j) => form(energy, potentials[i], potentials[j]));
  const wanted = scaled((i, j) => exact[i][j]);
  const fans = usual.map((_, tip) => coarse.energy((triangle) => Number(tipOf[triangle] === tip)));
  let factors = usual;
  for (let step = 0; step < FITTING_STEPS; step++) {
    const energy = coarse.energy((triangle) => factors[tipOf[triangle]] ?? 1);
    const potentials = coarse.potentials(energy);
    const lacking = entriesOf(energy, potentials).map((entry, k) => wanted[k] - entry);
    const slopes = fans.map((fan) => entriesOf(fan, potentials));
    const changes = solve(
      slopes.map((a, i) => slopes.map((b, j) => dot(a, b) + (i === j ? RESTRAINT ** 2 : 0))),
      slopes.map((slope, i) => [dot(slope, lacking) + RESTRAINT ** 2 * (usual[i] - factors[i])]),
    );
    factors = factors
      .map((factor, i) => Math.min(FACTOR.most, Math.max(FACTOR.least, factor + changes[i][0])));
  }
  return factors;
}

/**
 * All are 1 unless the domain is corrected, and a sheet's free edge runs into the cross-section.
 * `tensors` has each material's ε and ν across the guide.
 */
export function edgeFactorsOf(
  section: CrossSection,
  tensors: Record<Metric, PlaneTensor[]>,
): EdgeFactors {
  const { domain, faces, conductors } = section;
  const tips = tipsOf(section);
  const tipOf = Array.from(
    faces,
    (face) => tips.findIndex((tip) => verticesOfFace(domain, face).includes(tip)),
  );
  const usual = tips.map(() => FACTOR.usual);
  const spread = (factors: number[]) => Float64Array.from(tipOf, (tip) => factors[tip] ?? 1);
  if (tips.length === 0 || conductors.length < 2) {
    return { mass: spread(usual), stiffness: spread(usual) };
  }

  const [coarse, fine] = [new Triangulation(section), new Triangulation(section)];
  for (const tip of tips) {
    for (let level = 0; level < GRADING.levels; level++) fine.gradeTowards(tip, GRADING.share);
  }
  const graded = METRICS.map((metric) => capacitancesOf(fine.problem(tensors[metric])));
  fine.quarter();
  const [mass, stiffness] = METRICS.map((metric, k) => {
    const problem = coarse.problem(tensors[metric]);
    const exact = capacitancesOf(fine.problem(tensors[metric]));
    const factors = spread(fitFactors(problem, exact, tipOf, usual));
    const reached = capacitancesOf(problem, (triangle) => factors[triangle]);
    // Quartering at least halves an error, so it takes away more than it leaves.
    return { factors, error: distanceOf(reached, exact) + distanceOf(graded[k], exact) };
  });
  const staticError = (mass.error + stiffness.error) / 2;
  return { mass: mass.factors, stiffness: stiffness.factors, staticError };
}
