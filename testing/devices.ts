/**
 * Small devices without any symmetry, each as a function of the frame that it stands in. Their
 * meshes are too coarse to be accurate, which does not matter: a moved mesh has the same error.
 */
import { seededRandom } from "../lib/base/random.ts";
import { readMesh } from "../mod.ts";
import { evenly, writeBrick } from "./brick.ts";
import type { Scratch } from "./command.ts";
import type { Frame } from "./frame.ts";
import { brickMesh, type runOn } from "./lines.ts";

export interface Device {
  /** A layer and a mirror lie across the axes, so they allow only the cube's rotations. */
  turns: "any" | "cube";
  /** The kinds of result that it must give. */
  gives: string[];
  /** How far the results may differ, where an iteration or a prediction adds to the rounding. */
  tolerance?: number;
  /** The direction of its plane wave, whose phase is zero at the origin. */
  wave?: number[];
  /** Whether its band comes from a formula of t, which is sampled along the axes. */
  hasEstimatedBand?: boolean;
  build(frame: Frame, scratch: Scratch): Built | Promise<Built>;
}

type Built = Parameters<typeof runOn>[0];

type Tests = Parameters<typeof brickMesh>[1];

interface Grid {
  counts: number[];
  /** For each axis, the inner planes that stay flat. */
  flat?: number[][];
  /** Opposite sides match along these axes. */
  periodic?: number[];
  surfaces?: Tests;
  volumes?: Tests;
  warp?: (point: number[]) => number[];
}

const JITTER = 0.24;
const AXES = [0, 1, 2];

/** Unit cubes whose vertices are moved at random, with the groups "xmin" to "zmax" as it was drawn. */
function jitteredBrick(frame: Frame, grid: Grid) {
  const { counts, flat = [], periodic = [], surfaces, volumes, warp = (point) => point } = grid;
  const sides = AXES.flatMap((axis) => [
    [`${"xyz"[axis]}min`, (point) => point[axis] === 0],
    [`${"xyz"[axis]}max`, (point) => point[axis] === counts[axis]],
  ]);
  const jittered = (point: number[]) => {
    const [i, j, k] = point.map((x, axis) => periodic.includes(axis) ? x % counts[axis] : x);
    const random = seededRandom(1 + i + 16 * j + 256 * k, 4);
    return point.map((x, axis) => {
      const offset = JITTER * (random() - 0.5);
      return [0, counts[axis], ...flat[axis] ?? []].includes(x) ? x : x + offset;
    });
  };
  const groups = { ...Object.fromEntries(sides), ...surfaces };
  return brickMesh(counts, groups, volumes, (point) => frame.point(warp(jittered(point))));
}

/** Holds the points of a box, which may be flat. */
const within = (min: number[], max: number[]) => (point: number[]) =>
  point.every((x, axis) => min[axis] <= x && x <= max[axis]);

const CRYSTAL = [[2.4, 0.3, -0.2], [0.3, 1.7, 0.4], [-0.2, 0.4, 3.1]];
const FERRITE = [[1.3, -0.2, 0.1], [-0.2, 1.9, 0.3], [0.1, 0.3, 1.1]];

const dipole = (frame: Frame, at: number[], pulse: object) => ({
  dipole: frame.point(at),
  direction: frame.vector([0.5, -0.8, 0.6]),
  amplitude: frame.quantity("moment", 1.7),
  pulse,
});

const metal = (frame: Frame, conductivity: number) => {
  return { conductivity: frame.quantity("conductivity", conductivity) };
};

const sheet = (frame: Frame) => ({
  resistance: frame.quantity("resistance", 9),
  inductance: frame.quantity("inductance", 6),
  capacitance: frame.quantity("capacitance", 0.2),
});

const lumpedPort = (frame: Frame, group: string, direction: number[], impedance: number) => ({
  lumped: [{ group, direction: frame.vector(direction) }],
  impedance: frame.quantity("resistance", impedance),
});

/** Directions of the device's own, none of which a rotation of the cube takes to another. */
export const FAR_DIRECTIONS = [[2, 3, 6], [-8, 1, 4], [7, -4, -4], [-2, -11, 10]]
  .map((direction) => direction.map((x) => x / Math.hypot(...direction)));

/** θ and φ in degrees. */
export function anglesOf([x, y, z]: number[]): number[] {
  const degrees = (angle: number) => angle * 180 / Math.PI;
  return [degrees(Math.atan2(Math.hypot(x, y), z)), (degrees(Math.atan2(y, x)) + 360) % 360];
}

function farField(frame: Frame, frequency: number) {
  const angles = FAR_DIRECTIONS.map(frame.vector).map(anglesOf);
  const [theta, phi] = [0, 1].map((k) => [...new Set(angles.map((pair) => pair[k]))]);
  return { frequencies: [frame.frequency(frequency)], theta, phi };
}

export const DEVICES: Record<string, Device> = {
  "a metal cavity with a crystal, a foil and a dipole": {
    turns: "any",
    gives: ["probes", "energy", "resonances", "q", "amplitudes", "E", "H"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [3, 2, 2],
        surfaces: { foil: within([2, 0, 0], [2, 1, 1]) },
        volumes: { crystal: within([0, 0, 0], [1, 2, 1]) },
      }),
      spec: {
        materials: {
          crystal: {
            epsilon: frame.tensor(CRYSTAL),
            mu: frame.tensor(FERRITE),
            loss_tangent: { value: 0.02, at: frame.frequency(0.05) },
          },
          "*": { sigma: frame.quantity("conductivity", 0.002) },
        },
        boundaries: { foil: metal(frame, 2e4), ymax: "pec", "*": metal(frame, 1e5) },
        sources: [dipole(frame, [1.3, 0.6, 1.4], frame.pulse(0.24, 0.2))],
        probes: { a: frame.point([0.6, 1.3, 0.4]), b: frame.point([2.4, 0.7, 1.6]) },
        time: { end: frame.time(80) },
        resonances: { between: [0.15, 0.3].map(frame.frequency) },
        phasors: { frequencies: [frame.frequency(0.24)], ringing: true },
      },
    }),
  },

  "poles, a sheet and a sliver, under formulas of place and time": {
    hasEstimatedBand: true,
    turns: "any",
    gives: ["probes", "energy"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [3, 3, 2],
        surfaces: { sheet: within([1, 0, 0], [1, 2, 2]) },
        volumes: { plasma: within([2, 0, 0], [3, 2, 2]), feed: within([0, 1, 0], [1, 3, 1]) },
        warp: (point) => String(point) === "0,0,0" ? [0, 0, 0.75] : point,
      }),
      spec: {
        element: "EJ1+",
        materials: {
          plasma: {
            poles: [
              { debye: 0.8, time: frame.time(0.7) },
              { drude: frame.frequency(0.05), damping: frame.frequency(0.02) },
              { lorentz: 0.5, frequency: frame.frequency(0.4), damping: frame.frequency(0.1) },
            ],
          },
          "*": { epsilon: frame.tensor(CRYSTAL) },
        },
        boundaries: { sheet: sheet(frame), xmin: "absorbing", ymax: "absorbing", zmax: "pmc" },
        sources: [{
          current: frame.field(
            "currentDensity",
            ["Y", "sin(X - T)", "Z * X"].map((part) => {
              return `${part} * exp(-(T - 6)^2 / 2)`;
            }),
          ),
          group: "feed",
        }, {
          surface_current: frame.field("magneticField", ["cos(Y)", "X", "1"]),
          group: "zmax",
          pulse: frame.pulse(0.15, 0.3),
        }],
        probes: { a: frame.point([0.6, 1.3, 0.4]), b: frame.point([2.4, 0.7, 1.6]) },
        // Too long for the sliver, which takes local steps.
        time: { step: frame.time(0.1), end: frame.time(20) },
      },
    }),
  },

  "an initial field in a crystal": {
    turns: "any",
    gives: ["probes", "energy"],
    tolerance: 1e-5,
    build: (frame) => ({
      mesh: jitteredBrick(frame, { counts: [3, 2, 2] }),
      spec: {
        materials: { "*": { epsilon: frame.tensor(CRYSTAL), mu: frame.tensor(FERRITE) } },
        boundaries: { "*": "pmc" },
        initial: frame.field("field", ["sin(Y - T / 2)", "Z * X / 4", "cos(X + T / 3)"]),
        probes: { a: frame.point([0.6, 1.3, 0.4]) },
        time: { end: frame.time(6) },
      },
    }),
  },

  "a strip with corrected edges between lumped ports": {
    turns: "any",
    gives: ["S", "impedances", "E", "H", "power"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [3, 2, 3],
        flat: [[1, 2], [1]],
        surfaces: {
          strip: within([1, 1, 0], [2, 1, 3]),
          near: within([1, 0, 0], [2, 1, 0]),
          far: within([1, 0, 3], [2, 1, 3]),
        },
        volumes: { board: within([0, 0, 0], [3, 1, 2]) },
      }),
      spec: {
        materials: { board: { epsilon: frame.tensor(CRYSTAL) }, "*": {} },
        boundaries: { strip: "pec", ymin: metal(frame, 3e3), ymax: "absorbing", "*": "pmc" },
        edge_correction: true,
        ports: [
          lumpedPort(frame, "near", [0, 1, 0], 0.3),
          { ...lumpedPort(frame, "far", [0, -1, 0], 0.5), excite: false },
        ],
        frequencies: [0.02, 0.07, 0.12].map(frame.frequency),
        phasors: { frequencies: [frame.frequency(0.07)], power: [{ group: "ymax" }] },
      },
    }),
  },

  "a loaded guide between wave ports": {
    turns: "any",
    gives: ["S", "impedances"],
    tolerance: 1e-4,
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [3, 1, 3],
        volumes: { slab: within([0, 0, 0], [1, 1, 1]), post: within([1, 0, 1], [2, 1, 2]) },
      }),
      spec: {
        materials: {
          slab: { epsilon: frame.tensor([[1.5, 0.2, 0], [0.2, 1.8, 0], [0, 0, 1.2]]) },
          post: { epsilon: 1.6, mu: frame.tensor(FERRITE) },
          "*": {},
        },
        boundaries: { xmax: metal(frame, 1e5) },
        ports: ["zmin", "zmax"].map((wave) => ({ wave, polarization: frame.vector([0, 1, 0]) })),
        frequencies: [0.21, 0.24, 0.27].map(frame.frequency),
      },
    }),
  },

  "a curved sector of a coax, from a radial port to a wave port": {
    turns: "any",
    gives: ["S", "impedances"],
    tolerance: 1e-4,
    async build(frame, scratch) {
      const { file } = await writeBrick(scratch, {
        planes: [[1, 1.4, 2], evenly(1.2, 3), [0, 0.7, 1.3, 2]],
        isBody: ([radius, angle, z]) => radius > 1.4 && angle < 0.4 && 0.7 < z && z < 1.3,
        warp: ([r, angle, z]) => frame.point([r * Math.cos(angle), r * Math.sin(angle), z]),
      });
      const spec = {
        materials: { 2: { epsilon: frame.tensor(CRYSTAL) }, "*": {} },
        boundaries: { 1: "pec", 2: metal(frame, 1e5), "*": "pmc" },
        ports: [
          {
            lumped: [{ group: 5, direction: "radial" }],
            impedance: frame.quantity("resistance", 0.4),
          },
          { wave: 6 },
        ],
        frequencies: [0.04, 0.09, 0.14].map(frame.frequency),
      };
      return { mesh: await readMesh(file), spec };
    },
  },

  "a dipole in a sheared lattice": {
    turns: "any",
    gives: ["probes", "energy"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [2, 3, 2],
        periodic: [0, 1],
        volumes: { crystal: within([0, 0, 0], [1, 2, 1]) },
        warp: ([x, y, z]) => [x + 0.2 * y, y, z + 0.1 * x],
      }),
      spec: {
        materials: { crystal: { epsilon: frame.tensor(CRYSTAL), loss_tangent: 0.05 }, "*": {} },
        periodic: [["xmin", "xmax"], ["ymin", "ymax"]],
        boundaries: { zmin: "absorbing", zmax: sheet(frame) },
        sources: [dipole(frame, [1.3, 0.6, 1.4], frame.pulse(0.15, 0.3))],
        probes: { a: frame.point([0.6, 2.3, 0.4]) },
        time: { end: frame.time(20) },
      },
    }),
  },

  "a plane wave on a periodic screen": {
    turns: "any",
    gives: ["E", "H", "power"],
    tolerance: 1e-4,
    wave: [0, 0, -1],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [2, 2, 5],
        periodic: [0, 1],
        surfaces: { patch: within([0, 0, 2], [1, 1, 2]) },
        volumes: { crystal: within([1, 0, 2], [2, 1, 3]) },
      }),
      spec: {
        materials: { crystal: { epsilon: frame.tensor(CRYSTAL) }, "*": { mu: 1.2 } },
        periodic: [["xmin", "xmax"], ["ymin", "ymax"]],
        boundaries: { patch: "pec", zmin: "absorbing", zmax: "absorbing" },
        sources: [{
          plane_wave: frame.vector([0, 0, -1]),
          polarization: frame.vector([3, 1, 0]),
          amplitude: frame.quantity("field", 2.5),
          pulse: frame.pulse(0.06, 0.15),
        }],
        time: { end: frame.time(70) },
        phasors: { frequencies: [frame.frequency(0.08)], power: [{ group: "zmin" }] },
      },
    }),
  },

  "a dipole beside a crystal in an absorbing box": {
    turns: "any",
    gives: ["F", "gain", "radiated"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [4, 3, 3],
        volumes: { crystal: within([2, 1, 1], [3, 2, 2]) },
      }),
      spec: {
        materials: { crystal: { mu: frame.tensor(FERRITE) }, "*": { epsilon: 1.3 } },
        boundaries: { "*": "absorbing" },
        sources: [dipole(frame, [1.3, 1.6, 1.45], frame.pulse(0.12, 0.25))],
        time: { end: frame.time(36) },
        far_field: farField(frame, 0.15),
      },
    }),
  },

  "a monopole with a port, a ground and a mirror, in the layer": {
    turns: "cube",
    gives: ["S", "F", "gain", "radiated"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [4, 4, 5],
        flat: [[1, 2], [2, 3], [1, 2, 3]],
        surfaces: { gap: within([0, 3, 0], [1, 3, 1]), arm: within([0, 3, 1], [1, 3, 2]) },
      }),
      spec: {
        boundaries: { xmin: "pmc", ymax: "pmc", arm: "pec" },
        pml: { thickness: 2 * frame.scale, sides: ["xmax", "ymin", "zmax"].map(frame.side) },
        ports: [lumpedPort(frame, "gap", [0, 0, 1], 0.6)],
        frequencies: [0.08, 0.14].map(frame.frequency),
        far_field: { ...farField(frame, 0.11), ground: frame.side("zmin") },
      },
    }),
  },

  "a dipole on a board that runs into the layer": {
    turns: "cube",
    gives: ["probes", "energy"],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [3, 3, 3],
        flat: [[], [], [1]],
        volumes: { board: within([0, 0, 0], [3, 3, 1]) },
      }),
      spec: {
        materials: {
          board: { epsilon: frame.tensor([2.2, 3, 2.6]), mu: frame.tensor([1.1, 1, 1.4]) },
          "*": {},
        },
        boundaries: { xmax: "pmc", zmin: metal(frame, 1e4) },
        pml: { thickness: 1.8 * frame.scale, sides: ["xmin", "ymax", "zmax"].map(frame.side) },
        sources: [dipole(frame, [2.6, 0.4, 0.6], frame.pulse(0.15, 0.3))],
        probes: { a: frame.point([2.2, 0.8, 1.1]) },
        time: { end: frame.time(20) },
      },
    }),
  },

  "a plane wave on a body and its mirror image": {
    turns: "cube",
    gives: ["probes", "E", "H", "F", "rcs"],
    wave: [0.6, -0.8, 0],
    build: (frame) => ({
      mesh: jitteredBrick(frame, {
        counts: [5, 5, 3],
        volumes: { body: within([2, 2, 2], [3, 3, 3]) },
      }),
      spec: {
        materials: { body: { epsilon: frame.tensor(CRYSTAL) }, "*": {} },
        boundaries: { zmax: "pec", "*": "absorbing" },
        sources: [{
          plane_wave: frame.vector([3, -4, 0]),
          polarization: frame.vector([0, 0, 1]),
          amplitude: frame.quantity("field", 2.5),
          pulse: frame.pulse(0.08, 0.2),
        }],
        probes: { a: frame.point([2.4, 2.7, 2.3]), b: frame.point([0.4, 4.3, 0.6]) },
        time: { end: frame.time(42) },
        phasors: { frequencies: [frame.frequency(0.11)] },
        far_field: farField(frame, 0.11),
      },
    }),
  },
};
