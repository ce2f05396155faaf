/**
 * Takes the time step's error out of a resonance where media depend on frequency.
 *
 * For a field e^(λt), the steps solve the exact equation at s̃ = (2/τ) tanh(λτ/2), but with the
 * stiffness divided by c² = cosh²(λτ/2). A mode that lies in one material therefore has the true s
 * for which s² ε(s) = c² s̃² ε(s̃). The probes do not tell how a mode is shared among several, so
 * their answers are averaged, and their spread is reported.
 */
import type { Domain } from "../../fem/domain.ts";
import { type FaceKind, facesOfKind, kindOfFace } from "../../fem/face_kinds.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  magnitude,
  multiply,
  scale,
  subtract,
} from "../../linalg/complex.ts";
import { cellVolumes } from "../../mesh/measure.ts";
import type { Correction } from "../leapfrog.ts";
import { permittivityAt } from "./permittivity.ts";

const NEWTON_STEPS = 8;
const DIFFERENCE = 1e-6;
/** Lets a material count, though it carries no wave, if there is no other. */
const LEAST_WEIGHT = 1e-9;

/** One diagonal entry of one material's permittivity. */
interface Part {
  epsilon: (s: Complex) => Complex;
  volume: number;
}

function partsOf(domain: Domain): Part[] {
  const volumes = domain.materials.map(() => 0);
  cellVolumes(domain.mesh).forEach((volume, cell) => {
    volumes[domain.materialOf[cell]] += volume;
  });
  return volumes.flatMap((volume, material) =>
    [0, 1, 2].map((axis): Part => ({
      epsilon: (s) => permittivityAt(domain, material, s, (tensor) => tensor[axis]),
      volume,
    }))
  ).filter(({ volume }) => volume > 0);
}

/** The true s of a mode that lies wholly in a part. Without a wave there, it has no stiffness. */
function rootIn({ epsilon }: Part, warped: Complex, cSquared: Complex): Complex {
  if (epsilon(warped).re <= 0) return warped;
  const inertia = (s: Complex) => multiply(multiply(s, s), epsilon(s));
  const goal = multiply(cSquared, inertia(warped));
  let s = warped;
  for (let count = 0; count < NEWTON_STEPS; count++) {
    const nudge = scale(DIFFERENCE, s);
    const slope = divide(subtract(inertia(add(s, nudge)), inertia(s)), nudge);
    s = subtract(s, divide(subtract(inertia(s), goal), slope));
  }
  return s;
}

/** Undefined if nothing in the domain has a memory. */
export function dispersiveCorrection(domain: Domain): Correction | undefined {
  const { conductions = [] } = domain;
  if (conductions.every(({ admittance }) => admittance.branches.length === 0)) return undefined;
  const parts = partsOf(domain);
  const has = (kind: FaceKind) => facesOfKind(domain, kind).length > 0;
  const kinds = conductions.map(({ place }) =>
    "faces" in place ? kindOfFace(domain, place.faces[0]) : "edges" in place && place.kind
  );
  const circuits = conductions.filter((_, k) => kinds[k] && kinds[k] !== "metal");
  // An inductive sheet holds energy that is not the stiffness's, up to all of it.
  const hasInductor = circuits.some(({ admittance }) => admittance.branches.length > 0);
  const hasResistor = has("absorbing") ||
    circuits.some(({ admittance }) => admittance.conductance > 0);
  // The steps change a metal's loss by c^(−3/2), and a resistor's by c.
  const wallPower = hasResistor ? -1 : kinds.includes("metal") ? 1.5 : 0;

  return ({ frequency, decay }, step) => {
    // λτ/2 = x + iy
    const x = -decay * step / 2;
    const y = Math.PI * frequency * step;
    const sinh = complex(Math.sinh(x) * Math.cos(y), Math.cosh(x) * Math.sin(y));
    const cosh = complex(Math.cosh(x) * Math.cos(y), Math.sinh(x) * Math.sin(y));
    const warped = scale(2 / step, divide(sinh, cosh));
    const roots = parts.map((part) => rootIn(part, warped, multiply(cosh, cosh)));

    const weights = parts.map(({ epsilon, volume }) =>
      volume * Math.max(epsilon(warped).re, LEAST_WEIGHT)
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    const s = roots.map((root, i) => scale(weights[i] / total, root)).reduce(add);
    const extremes = hasInductor ? [...roots, warped] : roots;
    const spread = Math.max(...extremes.map((root) => magnitude(subtract(root, s)))) / magnitude(s);

    const meanLoss = parts.reduce(
      (sum, { epsilon, volume }) => sum - volume * epsilon(complex(0, s.im)).im / total,
      0,
    );
    const inWalls = Math.max(0, -s.re - s.im * meanLoss / 2);
    const trueDecay = -s.re + inWalls * (Math.cos(y) ** wallPower - 1);
    return { frequency: s.im / (2 * Math.PI), decay: trueDecay, spread };
  };
}
