/** Where the exact field jumps or is infinite while its sources act, and the unknowns lack a wave. */
import { type Domain, neighbourOf } from "../../fem/domain.ts";
import { LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { heldFaces, wholeCell, wholeDomain } from "../../fem/parts/whole.ts";
import { vertexPoint } from "../../fem/simplices.ts";
import type { System } from "../../fem/system.ts";
import type { Geometry } from "../../mesh/mesh.ts";
import { thinned } from "../../signal/spacing.ts";
import type { PlaneWave } from "../sources/plane_wave/plane_wave.ts";
import { CellInterpolant, scatteredSlots } from "../sources/plane_wave/wave.ts";
import { pulseValue } from "../sources/pulse.ts";
import { type Source, verticesOfSource } from "../sources/source.ts";
import type { Driven } from "./jumps.ts";

/** The near field reaches over a radian of the wave, and at most this share of the mesh. */
const MOST_REACH = 1 / 6;
/** So many points stand for a wire. */
const MOST_CENTRES = 32;
/** A smaller weight of the interpolant is rounding. */
const ROUNDING = 1e-10;

/** Of the ball round the mean vertex that holds them all. Unlike a box, it turns with the mesh. */
export function diameterOf({ points }: Geometry): number {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    points.reduce((sum, value, at) => at % 3 === axis ? sum + value : sum, 0) * 3 / points.length
  );
  let most = 0;
  for (let at = 0; at < points.length; at += 3) {
    most = Math.max(most, Math.hypot(points[at] - x, points[at + 1] - y, points[at + 2] - z));
  }
  return 2 * most;
}

/**
 * The cells in the near field of dipoles and wires, whose energy is infinite. Its reach does not
 * shrink with the cells, or the indicator would not fall.
 */
export function cellsNear(domain: Domain, sources: readonly Source[], omega: number): number[] {
  const { points, tetrahedra } = domain.mesh;
  const thin = sources.filter((one) => one.kind === "dipole" || ("form" in one && one.form.line));
  if (thin.length === 0) return [];
  const reach = Math.min(1 / omega, MOST_REACH * diameterOf(domain.mesh));
  const isNear = new Uint8Array(points.length / 3);
  for (const source of thin) {
    const own = [...verticesOfSource(domain, source)];
    for (const vertex of own) isNear[vertex] = 1;
    const centres = source.kind === "dipole"
      ? [source.position]
      : thinned(own, MOST_CENTRES).map((vertex) => vertexPoint(domain, vertex));
    for (const [x, y, z] of centres) {
      for (let at = 0; at < points.length; at += 3) {
        const square = (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 +
          (points[at + 2] - z) ** 2;
        if (square < reach ** 2) isNear[at / 3] = 1;
      }
    }
  }
  const cells = new Set<number>();
  for (let at = 0; at < tetrahedra.length; at++) {
    if (isNear[tetrahedra[at]]) cells.add(Math.floor(at / 4));
  }
  return [...cells];
}

/** The faces round some cells. `isInside` is [the whole's tetrahedra]. */
function facesAround(system: System, isInside: Uint8Array, hasWalls: boolean): number[] {
  const { domain } = system;
  const faces: number[] = [];
  domain.topology.cellFaces.forEach((face, at) => {
    const cell = Math.floor(at / 4);
    if (!isInside[wholeCell(system, cell)]) return;
    const other = neighbourOf(domain, cell, at % 4);
    if (other < 0 ? !hasWalls : isInside[wholeCell(system, other)]) return;
    faces.push(domain.periodic?.faceClass[face] ?? face);
  });
  return faces;
}

function facesWithJump(system: System, source: Source): Iterable<number> {
  if (source.kind === "plane_wave") return facesAround(system, source.wave.isTotal, false);
  if (source.kind === "dipole") return [];
  const { surface, volume } = source.form;
  const classes = system.domain.periodic?.faceClass;
  if (surface) return heldFaces(system, surface.faces).map((face) => classes?.[face] ?? face);
  if (!volume) return [];
  const isInside = new Uint8Array(wholeDomain(system).materialOf.length).fill(volume.cells ? 0 : 1);
  for (const cell of volume.cells ?? []) isInside[cell] = 1;
  return facesAround(system, isInside, true);
}

/** The rim of the total region lacks Σ weight · pulse(t − delay) in a cell's local function i. */
function rimTerms(system: System, { wave, pulse }: PlaneWave) {
  const isScattered = scatteredSlots(system, wave);
  const interpolant = new CellInterpolant(system, wave);
  const { weights, delays, factors } = interpolant;
  const samples = weights.map((row) => [...row.keys()].filter((m) => Math.abs(row[m]) > ROUNDING));
  const terms = [];
  for (let cell = 0; cell < system.domain.materialOf.length; cell++) {
    if (!wave.isTotal[wholeCell(system, cell)]) continue;
    const lacking = [...weights.keys()]
      .filter((i) => isScattered[system.space.slots[LOCAL_FUNCTIONS * cell + i]]);
    if (lacking.length > 0) interpolant.select(cell);
    for (const i of lacking) {
      for (const m of samples[i]) {
        const weight = wave.amplitude * weights[i][m] * factors[m];
        terms.push({ cell, i, weight, delay: delays[m], pulse });
      }
    }
  }
  return terms;
}

/** For the state before step n. `near` is from `cellsNear`, on the whole domain. */
export function drivenMoments(
  system: System,
  sources: readonly Source[],
  near: readonly number[],
  step: number,
): (n: number) => Driven {
  const skipsFace = new Uint8Array(system.space.faceBlock.length);
  for (const source of sources) {
    for (const face of facesWithJump(system, source)) skipsFace[face] = 1;
  }
  const isNear = new Set(near);
  const skipsCell = new Uint8Array(system.domain.materialOf.length)
    .map((_, cell) => Number(isNear.has(wholeCell(system, cell))));
  const terms = sources.flatMap((one) => one.kind === "plane_wave" ? rimTerms(system, one) : []);
  return (n) => {
    const lacking: Driven["lacking"] = new Map();
    for (const { cell, i, weight, delay, pulse } of terms) {
      const own = lacking.get(cell) ?? new Float64Array(2 * LOCAL_FUNCTIONS);
      const now = pulseValue(pulse, n * step - delay);
      own[i] += weight * now;
      own[LOCAL_FUNCTIONS + i] += weight * (now - pulseValue(pulse, (n - 1) * step - delay)) / step;
      lacking.set(cell, own);
    }
    return { skipsFace, skipsCell, lacking };
  };
}
