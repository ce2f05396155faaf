/** A lumped port: resistive sheets in parallel, with a generator across them. */
import type { Domain } from "../../fem/domain.ts";
import { LOCAL_FUNCTIONS, tabulate } from "../../fem/element.ts";
import { viewFace } from "../../fem/face.ts";
import { heldFaces } from "../../fem/parts/whole.ts";
import { FACE_LUMPING_RULE } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { multiply, subtract } from "../../linalg/complex.ts";
import { dot } from "../../linalg/dense.ts";
import { sparseVector } from "../../linalg/sparse.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { onFace } from "../../mesh/topology.ts";
import { resistor } from "../../signal/circuit.ts";
import { steppedAdmittance } from "../leapfrog.ts";
import { type Port, powerWaves } from "./port.ts";

export interface Sheet {
  faces: Uint32Array;
  /** The current density of a unit current. The sheet's voltage is ∫ E · profile. */
  profile(position: Vector3): Vector3;
}

/**
 * The points of the rule that lumps a sheet. With the same rule for the voltage, the sheet takes at
 * least the power V²/R, so the rest of the device never seems to make any.
 */
function* lumpingPoints(domain: Domain, { faces }: Sheet) {
  const { points, weights } = FACE_LUMPING_RULE;
  for (const face of faces) {
    for (const [q, point] of points.entries()) {
      const view = viewFace(domain, face, point);
      yield { view, point, weight: weights[q] * view.area };
    }
  }
}

/** The sheet's resistance over that of a square of it: ∫ |profile|², as length / width. */
function squares(domain: Domain, sheet: Sheet): number {
  let sum = 0;
  for (const { view, weight } of lumpingPoints(domain, sheet)) {
    const profile = sheet.profile(view.position);
    sum += weight * dot(profile, profile);
  }
  return sum;
}

/** The mean of the sheets' voltages. */
function voltageFunctional({ domain, element, space }: System, sheets: readonly Sheet[]) {
  const entries = new Map<number, number>();
  for (const sheet of sheets) {
    for (const { view, point, weight } of lumpingPoints(domain, sheet)) {
      const profile = sheet.profile(view.position);
      const reference = [0, 3, 6].map((at) => dot(view.tangents.subarray(at, at + 3), profile));
      const rounding = 1e-12 * Math.hypot(...reference);
      const { values } = tabulate(element, onFace(view.local, point));
      for (let i = 0; i < element.shapes.length; i++) {
        const slot = space.slots[LOCAL_FUNCTIONS * view.cell + i];
        const value = dot(values.subarray(3 * i, 3 * i + 3), reference);
        if (space.fixed[slot] || Math.abs(value) < rounding) continue;
        entries.set(slot, (entries.get(slot) ?? 0) + weight * value / sheets.length);
      }
    }
  }
  return sparseVector(entries);
}

export function lumpedPort(domain: Domain, sheets: readonly Sheet[], resistance: number): Port {
  return {
    conductions: sheets.map((sheet) => ({
      place: { faces: sheet.faces },
      admittance: resistor(squares(domain, sheet) / (sheets.length * resistance)),
    })),
    cutOff: 0,
    hasTerminals: true,
    impedance: () => resistance,
    couple(system) {
      const held = sheets.map((sheet) => ({ ...sheet, faces: heldFaces(system, sheet.faces) }));
      const voltage = voltageFunctional(system, held);
      return { drive: voltage, readings: [voltage] };
    },
    waves(phasors) {
      const [voltage] = phasors.readings;
      const inSheets = multiply(steppedAdmittance(resistor(1 / resistance), phasors), voltage);
      return powerWaves(voltage, subtract(phasors.generator, inSheets), resistance);
    },
  };
}
