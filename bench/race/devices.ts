/** The devices of the race. Each has a case in `cases/` and a script in `peers/`. */
import { dipOf, peaksOf, type Reader, resonanceOf, scatteringOf } from "./answers.ts";

export interface Peer {
  name: "Meep" | "openEMS";
  script: string;
  /** The resolutions of each set-up, rising. The script says what they count. */
  tutorial: number[];
  trimmed: number[];
}

export interface Device {
  name: string;
  title: string;
  /** The largest relative error of an answer. */
  accuracy: number;
  /** The sizes of tetwave's cells, in mm and falling. */
  sizes: number[];
  read: Reader;
  peer: Peer;
  /** Without a closed form, the errors are against the peer's limit, which tetwave's must be near. */
  exact?: number[];
  /** Set if the peer's error falls only as 1 / resolution, so that its limit is extrapolated. */
  hasStaircase?: true;
  /** How many times sooner tetwave should be, and how many times closer in that time. */
  target: { sooner: number; closer?: number };
}

export const DEVICES: readonly Device[] = [{
  name: "sphere",
  title: "A conducting sphere's first mode",
  accuracy: 0.01,
  sizes: [5, 3, 2, 1.4],
  read: resonanceOf,
  peer: {
    name: "Meep",
    script: "meep_sphere",
    tutorial: [16, 26, 40, 56],
    trimmed: [16, 26, 40, 56],
  },
  // The first zero of (x j1(x))′, for a radius of 10 mm.
  exact: [2.743707270 * 299792458 / (2 * Math.PI * 0.01)],
  target: { sooner: 20, closer: 100 },
}, {
  name: "glass",
  title: "A glass ball's cross-section",
  accuracy: 0.02,
  sizes: [10, 8.5, 7, 5.5],
  read: scatteringOf,
  peer: {
    name: "Meep",
    script: "meep_glass",
    tutorial: [3, 4, 5, 6],
    trimmed: [3, 4, 5, 6, 8, 12],
  },
  // Mie's series for the scattered power at 5, 6, ..., 10 GHz, in m².
  exact: [7.96100e-5, 1.42970e-4, 2.21905e-4, 3.34263e-4, 4.89505e-4, 6.12505e-4],
  target: { sooner: 5 },
}, {
  name: "cavity",
  title: "The cavity filter's peaks",
  accuracy: 0.003,
  sizes: [2, 1.4, 1, 0.7],
  read: peaksOf,
  peer: {
    name: "openEMS",
    script: "openems_cavity",
    tutorial: [20, 30, 45],
    trimmed: [30, 45, 70, 110],
  },
  hasStaircase: true,
  target: { sooner: 10 },
}, {
  name: "notch",
  title: "The notch filter's notch",
  accuracy: 0.01,
  sizes: [0.6, 0.5, 0.42, 0.35, 0.25, 0.18],
  read: dipOf(2),
  peer: {
    name: "openEMS",
    script: "openems_notch",
    // On coarser grids the field grows without bound in the tutorial's set-up.
    tutorial: [25, 35],
    trimmed: [12.5, 18, 25, 50, 100],
  },
  target: { sooner: 1.5 },
}, {
  name: "patch",
  title: "The patch antenna's match",
  accuracy: 0.01,
  sizes: [6, 4, 3, 2, 1.4],
  read: dipOf(1),
  peer: {
    name: "openEMS",
    script: "openems_patch",
    tutorial: [14, 20, 30],
    trimmed: [14, 20, 30, 45],
  },
  target: { sooner: 1 },
}];
