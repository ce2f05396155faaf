/** A lumped port: resistive sheets in parallel, with a generator across them. */
import type { Domain } from "../../fem/domain.ts";
import { LOCAL_FUNCTIONS, tabulate } from "../../fem/element.ts";
import { viewFace } from "../../fem/face.ts";
import { heldFaces } from "../../fem/parts/whole.ts";
import { FACE_LUMPING_RULE } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { multiply, subtract } from "../../linalg/complex.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { type SparseVector, sparseVector } from "../../linalg/sparse.ts";
import { across, times } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { onFace } from "../../mesh/topology.ts";
import { inParallel, resistor } from "../../signal/circuit.ts";
import { steppedAdmittance } from "../leapfrog.ts";
import { type Phasors, type Port, powerWaves, type Waves } from "./port.ts";

export interface Sheet {
  faces: Uint32Array;
  /** The current density of a unit current. The sheet's voltage is ∫ E · profile. */
  profile(position: Vector3): Vector3;
}

export interface LumpedPort extends Port {
  sheets: readonly (Sheet & { conductance: number })[];
}

export const hasSheets = (port: Port): port is LumpedPort => "sheets" in port;

/**
 * The points of the rule that lumps a sheet. With the same rule for the voltage, the sheet takes at
 * least the power V²/R, so the rest of the device never seems to make any.
 */
export function lumpingPoints(domain: Domain, sheet: Sheet) {
  const { points, weights } = FACE_LUMPING_RULE;
  return [...sheet.faces].flatMap((face) =>
    points.map((point, q) => {
      const { position, normal, area } = viewFace(domain, face, point);
      const profile = across(sheet.profile(position), normal);
      return { face, point, position, normal, profile, weight: weights[q] * area };
    })
  );
}
export type LumpingPoint = ReturnType<typeof lumpingPoints>[number];

/** The sheet's resistance over that of a square of it: ∫ |profile|², as length / width. */
export function squares(domain: Domain, sheet: Sheet): number {
  return sum(
    lumpingPoints(domain, sheet).map(({ weight, profile }) => weight * dot(profile, profile)),
  );
}

/** Gives the functional Σ E · vector over some points of the whole domain, with E along the sheet. */
export function readerAt(system: System, points: readonly LumpingPoint[]) {
  const { domain, element, space } = system;
  const held = points.flatMap(({ face, point }, index) =>
    Array.from(heldFaces(system, Uint32Array.of(face)), (own) => {
      const { cell, local, tangents } = viewFace(domain, own, point);
      return { index, cell, tangents, values: tabulate(element, onFace(local, point)).values };
    })
  );
  return (vectorAt: (index: number) => ArrayLike<number>): SparseVector => {
    const entries = new Map<number, number>();
    for (const { index, cell, tangents, values } of held) {
      const vector = vectorAt(index);
      const reference = [0, 3, 6].map((at) => dot(tangents.subarray(at, at + 3), vector));
      const rounding = 1e-12 * Math.hypot(...reference);
      for (let i = 0; i < element.shapes.length; i++) {
        const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
        const value = dot(values.subarray(3 * i, 3 * i + 3), reference);
        if (space.fixed[slot] || Math.abs(value) <= rounding) continue;
        entries.set(slot, (entries.get(slot) ?? 0) + value);
      }
    }
    return sparseVector(entries);
  };
}

/** For a port whose one reading is its voltage. What a `capacitance` takes never enters the device. */
export function lumpedWaves(phasors: Phasors, resistance: number, capacitance = 0): Waves {
  const [voltage] = phasors.readings;
  const admittance = steppedAdmittance(inParallel({ resistance, capacitance }), phasors);
  const current = subtract(phasors.generator, multiply(admittance, voltage));
  return powerWaves(voltage, current, resistance);
}

export function lumpedPort(
  domain: Domain,
  shapes: readonly Sheet[],
  resistance: number,
): LumpedPort {
  const sheets = shapes.map((sheet) => ({
    ...sheet,
    conductance: squares(domain, sheet) / (shapes.length * resistance),
  }));
  return {
    sheets,
    conductions: sheets.map(({ faces, conductance }) => ({
      place: { faces },
      admittance: resistor(conductance),
    })),
    cutOff: 0,
    hasTerminals: true,
    impedance: () => resistance,
    couple(system) {
      // The mean of the sheets' voltages.
      const points = sheets.flatMap((sheet) => lumpingPoints(domain, sheet));
      const voltage = readerAt(system, points)((i) =>
        times(points[i].weight / sheets.length, points[i].profile)
      );
      return { drive: voltage, readings: [voltage] };
    },
    waves: (phasors) => lumpedWaves(phasors, resistance),
  };
}
