/** Tiny cases with a matched layer on many kinds of mesh, and how noise fares in them. */
import { packagePath } from "../lib/base/package_files.ts";
import { caseFromObject } from "../lib/case/source.ts";
import { seededNoise } from "../lib/fem/space.ts";
import { discretise } from "../lib/kinds/simulation/run/discretise.ts";
import { readModel } from "../lib/kinds/simulation/run/read.ts";
import { simulationSchema } from "../lib/kinds/simulation/schema.ts";
import { withBoxSides } from "../lib/mesh/box.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { pointIn } from "../lib/mesh/mesh.ts";
import { plainSteps } from "../lib/scheme/backend.ts";
import { fieldEnergy } from "../lib/solver/growth.ts";

const CENTRE = [0.25, 0.25, 0.25, 0.25];

/** The unit cube, with the group "board" in its lowest cells along y. `move` maps each coordinate. */
export function gridMesh(family, cells, move = (x, _axis) => x) {
  const cube = cubeMesh(family, cells);
  const members = Uint32Array.from({ length: 6 * cells ** 3 }, (_, cell) => cell)
    .filter((cell) => pointIn(cube.points, cube.tetrahedra, cell, CENTRE)[1] < 1 / cells);
  const points = cube.points.map((x, i) => move(x, i % 3));
  return withBoxSides({
    ...cube,
    points,
    groups: [{ dimension: 3, tag: 1, name: "board", members }],
  });
}

/** Reads a simulation whose `mesh` may be one in memory. */
export function modelOf({ mesh, ...keys }) {
  const isInMemory = "points" in mesh;
  const value = { kind: "simulation", mesh: isInMemory ? { file: "grid" } : mesh, ...keys };
  const meshes = new Map(isInMemory ? [["grid", { mesh, warnings: [], hash: "grid" }]] : []);
  return readModel(simulationSchema.parse(value), { ...caseFromObject(value), meshes }, () => {});
}

const file = (name) => ({ file: packagePath(`testdata/layer/${name}.msh`) });
const PERIODS = 1000;
const CORNER = { thickness: 0.6, sides: ["xmax", "ymax", "zmax"] };

function struck(mesh, keys = {}) {
  const pulse = { frequency: 1, bandwidth: 1 };
  const sources = [{ dipole: [0.37, 0.36, 0.38], direction: [1, 1, 1], pulse }];
  return { mesh, pml: CORNER, sources, time: { end: PERIODS, local: false }, ...keys };
}

const withBoard = (board) => ({ materials: { board, "*": {} } });
const LOCAL = { time: { end: PERIODS } };
const LINE = {
  mesh: file("strip"),
  pml: CORNER,
  ports: [{ lumped: [{ group: "feed", direction: [0, 1, 0] }], impedance: 0.3 }],
  time: { end: PERIODS },
};

/** Each has the period 1 in its band. */
export const LAYER_SCENES = {
  "a regular grid": struck(gridMesh("regular", 3)),
  "a jittered grid": struck(gridMesh("jittered", 3), { boundaries: { "*": "pmc" } }),
  "a layer on all six sides": struck(gridMesh("jittered", 5), { pml: { thickness: 0.35 } }),
  "cells that grow outwards": struck(gridMesh("jittered", 4, (x) => x ** 1.6)),
  "flat cells": struck(gridMesh("jittered", 3, (x, axis) => axis === 0 ? x / 4 : x), {
    pml: { thickness: 0.6, sides: ["ymax", "zmax"] },
    sources: [{
      dipole: [0.1, 0.2, 0.2],
      direction: [1, 1, 1],
      pulse: { frequency: 1, bandwidth: 1 },
    }],
  }),
  "an even Gmsh mesh": struck(file("even"), { element: "EJ1+" }),
  "a Gmsh mesh with slivers": struck(file("slivers")),
  "a graded Gmsh mesh with local steps": struck(file("graded"), LOCAL),
  "local steps in the layer": struck(
    gridMesh("regular", 4, (x, axis) => axis === 1 ? x ** 3 : x),
    LOCAL,
  ),
  "a substrate": struck(gridMesh("regular", 3), withBoard({ epsilon: 4.4, loss_tangent: 0.02 })),
  "an anisotropic substrate": struck(
    gridMesh("regular", 3),
    withBoard({ epsilon: [[9.4, 0, 0], [0, 11.6, 0], [0, 0, 9.4]], mu: 1.5 }),
  ),
  "a weak conductor": struck(gridMesh("regular", 3), withBoard({ sigma: 0.3 })),
  "a ceramic": struck(gridMesh("regular", 3), withBoard({ epsilon: 38 })),
  "a dense, jittered substrate": struck(gridMesh("jittered", 3), withBoard({ epsilon: 10 })),
  "absorbing faces behind and beside the layer": struck(gridMesh("jittered", 3), {
    boundaries: { "*": "absorbing" },
  }),
  "a line with a port": {
    ...LINE,
    ...withBoard({ epsilon: 2.2 }),
    boundaries: { strip: "pec", mirror: "pmc", near: "pmc" },
    frequencies: { from: 0.25, to: 1, points: 4 },
  },
  "a metal line, down to a low frequency": {
    ...LINE,
    ...withBoard({ epsilon: 2.2, loss_tangent: 0.002 }),
    boundaries: { strip: { conductivity: 1e7 }, mirror: "pmc", near: "pmc" },
    frequencies: { from: 0.005, to: 1, points: 4 },
  },
};

/**
 * Steps noise to a model's end, or for `count` steps, with the steps that a run would take. For each
 * quarter of that, gives the largest energy and the largest coefficient, over those at the start.
 */
export async function stepNoise(engine, model, count?) {
  const parts = 4;
  const looksPerPart = 5;
  const time = { ...model.time, longestStep: Infinity };
  const { system, schedule: { step }, local } = await discretise(engine, { ...model, time }, {});
  const steps = count ?? time.end / step;
  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step, local?.substeps);
  await stepper.writeState({
    u: seededNoise(system.space),
    v: new Float64Array(system.space.size),
  });
  const look = async () => {
    const state = await stepper.readState();
    const field = state.u.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return { energy: fieldEnergy(system, state, 0, "f64").energy, field };
  };
  const start = await look();
  const energies = Array(parts).fill(0);
  const fields = Array(parts).fill(0);
  for (let i = 0; i < parts * looksPerPart; i++) {
    await stepper.advance(plainSteps(Math.ceil(steps / (parts * looksPerPart))));
    const { energy, field } = await look();
    const part = Math.floor(i / looksPerPart);
    energies[part] = Math.max(energies[part], energy / start.energy);
    fields[part] = Math.max(fields[part], field / start.field);
  }
  return { energies, fields, step, hasLocalSteps: local !== undefined };
}
