/** The devices of the race. Each has two cases in `cases/` and a script in `peers/`. */
import {
  dipOf,
  directivityOf,
  peaksOf,
  type Reader,
  resonanceOf,
  scatteringOf,
} from "./answers.ts";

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
  /** What the errors are against, and a sentence on where that comes from. */
  reference: number[];
  origin: string;
  /** How many times sooner than the trimmed peer tetwave should be. */
  sooner: number;
  newcomer?: {
    /** The limit, where one more would take the command past about 90 s. */
    passes?: number;
    /** Set if the run without `accuracy` is as dear as that with it. */
    skipsShapes?: true;
    /** If its surroundings are not those of the trimmed cases. */
    reference?: number[];
  };
}

/** A peer's ladder ends where it arrives, or at the run that is its bound. */
export const DEVICES: readonly Device[] = [{
  name: "sphere",
  title: "A conducting sphere's first mode",
  accuracy: 0.01,
  sizes: [5, 3],
  read: resonanceOf,
  peer: { name: "Meep", script: "meep_sphere", tutorial: [40, 56], trimmed: [40, 56] },
  // The first zero of (x j1(x))′, for a radius of 10 mm.
  reference: [2.743707270 * 299792458 / (2 * Math.PI * 0.01)],
  origin: "The error is against the closed form.",
  sooner: 7,
}, {
  name: "glass",
  title: "A glass ball's cross-section",
  accuracy: 0.02,
  sizes: [10, 8.5, 7],
  read: scatteringOf,
  peer: { name: "Meep", script: "meep_glass", tutorial: [5, 6], trimmed: [5, 6] },
  // The scattered power at 5, 6, ..., 10 GHz, in m².
  reference: [7.96100e-5, 1.42970e-4, 2.21905e-4, 3.34263e-4, 4.89505e-4, 6.12505e-4],
  origin: "The error is against Mie's series.",
  sooner: 1,
}, {
  name: "cavity",
  title: "The cavity filter's peaks",
  accuracy: 0.003,
  sizes: [2, 1.4],
  read: peaksOf,
  peer: { name: "openEMS", script: "openems_cavity", tutorial: [30], trimmed: [110] },
  // A straight line in 1 / resolution, through the trimmed runs at 30, 45, 70 and 110.
  reference: [10.4162e9, 11.4906e9, 12.6303e9],
  origin: "The error is against the limit of openEMS's staircases.",
  sooner: 10,
  newcomer: { passes: 2 },
}, {
  name: "notch",
  title: "The notch filter's notch",
  accuracy: 0.01,
  sizes: [0.6, 0.5, 0.42, 0.35],
  read: dipOf(2),
  // On coarser grids the field grows without bound in the tutorial's set-up.
  peer: { name: "openEMS", script: "openems_notch", tutorial: [25], trimmed: [18, 25] },
  // The trimmed run at 100.
  reference: [3.6646e9],
  origin: "The error is against a fine run of openEMS in the small box with absorbing walls, " +
    "which the newcomer draws too.",
  sooner: 1 / 2,
}, {
  name: "patch",
  title: "The patch antenna's match",
  accuracy: 0.01,
  sizes: [6, 4, 3],
  read: dipOf(1),
  peer: { name: "openEMS", script: "openems_patch", tutorial: [20, 30], trimmed: [14, 20] },
  // The trimmed run at 45. That in open space is from verify/references/openems_patch_antenna.py.
  reference: [2.4594e9],
  origin: "The error is against a fine run of openEMS in the small box with absorbing walls, and " +
    "the newcomer's against its limit in open space, 2.452 GHz.",
  sooner: 1,
  newcomer: { passes: 2, reference: [2.452e9] },
}, {
  name: "horn",
  title: "The horn's directivity",
  accuracy: 0.01,
  sizes: [5, 4, 3.3],
  read: directivityOf,
  peer: { name: "openEMS", script: "openems_horn", tutorial: [15], trimmed: [42] },
  // At 14, 15 and 16 GHz, from verify/references/openems_horn_conformal.py.
  reference: [51.45, 59.35, 64.0],
  origin: "The error is against the limit, good to about 0.3 %, of openEMS with conformal cells " +
    "that a script builds for this one shape. Those reach 0.5 % in about 14 s.",
  sooner: 2,
  newcomer: { passes: 2 },
}, {
  name: "helix",
  title: "The helix's directivity",
  accuracy: 0.01,
  sizes: [7, 3.2],
  read: directivityOf,
  peer: { name: "openEMS", script: "openems_helix", tutorial: [10], trimmed: [24] },
  // At 2 and 2.4 GHz, from verify/references/nec_helix.py.
  reference: [11.23, 16.38],
  origin: "The error is against the limit of nec2c, good to about 0.4 %, which is itself within " +
    "1 % in about 1 s.",
  sooner: 2,
  newcomer: { passes: 1, skipsShapes: true },
}];
