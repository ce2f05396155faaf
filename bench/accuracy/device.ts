/** A device with an exact answer. It has c = ε0 = μ0 = 1, and time goes as e^(iωt). */
import type { Complex } from "../../lib/linalg/complex.ts";

export interface Mode {
  frequency: number;
  /** Infinite without loss. */
  q: number;
}

/** Every resonance in the case's band. A degenerate one is listed once. */
export interface ExactResonances {
  kind: "resonances";
  modes: Mode[];
}

/** Ports are numbered from 1. */
export interface ExactNetwork {
  kind: "network";
  s(frequency: number, to: number, from: number): Complex;
  /** That of every wave port, in units of the impedance of vacuum. */
  impedance?(frequency: number): number;
}

/** F in E = F e^(−ikr)/r, with r from the origin. The angles are in radians. */
export interface ExactFarField {
  kind: "far_field";
  field(frequency: number, theta: number, phi: number): { theta: Complex; phi: Complex };
}

export interface Device {
  /** Its files are NAME.jsonc and NAME.geo. */
  name: string;
  title: string;
  /** Where the answer comes from. */
  source: string;
  /** From coarse to fine. */
  accuracies: [number, number, number];
  /** An estimate of the error that is left on a fine mesh, with a fine matched layer too. */
  modelError: number;
  exact: ExactResonances | ExactNetwork | ExactFarField;
}

/** The mode with the complex angular frequency ω. It decays if Im ω is positive. */
export function modeAt({ re, im }: Complex): Mode {
  return { frequency: re / (2 * Math.PI), q: re / (2 * im) };
}
