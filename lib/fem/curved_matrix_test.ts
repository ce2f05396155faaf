/**
 * A uniform field lies in every element's space on quadratic cells, and so does the rotation
 * x ∇y − y ∇x of the reference coordinates. Their integrals over a bent cube are known.
 */
import { assertAlmostEquals, assertLess } from "@std/assert";
import { bendAll, bentMesh } from "../../testing/curved.ts";
import { assembledProduct, assertNear } from "../../testing/systems.ts";
import { dot } from "../linalg/dense.ts";
import { multiplySparse } from "../linalg/sparse.ts";
import { withBoxSides } from "../mesh/box.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { locatePoints } from "../mesh/locate.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { massBlocks, sheetBlocks, volumeBlocks } from "./blocks.ts";
import { cellLoads, CELLS_PER_CHUNK } from "./cell_loads.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { pointFunctional, sampleField } from "./evaluate.ts";
import { freeBlockMatrix, freeSlots } from "./free_matrix.ts";
import { assembleLoad } from "./loads.ts";
import { fromHierarchical } from "./projection/change_basis.ts";
import { buildSystem } from "./system.ts";

const cube = withBoxSides(cubeMesh("jittered", 3));
const VOLUME = 5 / 4;
const MATERIAL = { epsilon: [2, 3, 4, 0.5, 0, 0], mu: [1, 1, 5, 0, 0, 0], sigma: 0 };
const E = [1, -2, 3];
/** E · εE */
const WEIGHTED = 2 + 12 + 36 - 2;

const systemOf = (name) =>
  buildSystem(uniformDomain(bentMesh(cube, bendAll), MATERIAL), createElement({ name }));

/** The field whose pull-back to the unbent cube is the linear `field`. */
function coefficientsOf(system, field, { points } = cube) {
  const { edges } = system.domain.topology;
  const at = (vertex) => [...points.subarray(3 * vertex, 3 * vertex + 3)];
  const given = new Float64Array(system.space.size);
  edges.forEach((vertex, end) => {
    const chord = at(edges[end ^ 1]).map((x, axis) => x - at(vertex)[axis]);
    given[system.space.edgeSlots[end]] = dot(field(at(vertex)), chord);
  });
  return fromHierarchical(system, given);
}

/** The gradient of E · bendAll. */
const uniform = ([x, y, z]) => [
  E[0] + 0.6 * x * E[1] + z / 2 * E[2],
  E[1] + 0.4 * y * E[2],
  (1 + x / 2) * E[2],
];

function blockEnergy({ space }, blocks, u) {
  const x = Float64Array.from(freeSlots(space), (slot) => u[slot]);
  const y = new Float64Array(x.length);
  multiplySparse(freeBlockMatrix(space, blocks), y, x);
  return dot(x, y);
}

function load(system, form) {
  return assembleLoad(system, form, 0, (args, take) => {
    const out = new Float64Array(24 * args.cells.length);
    const density = new Float64Array(args.table.length / 24);
    const integrate = cellLoads(args, density, (index) =>
      args.table.forEach((entry, at) => {
        out[24 * index + at % 24] += entry * density[Math.floor(at / 24)];
      }));
    for (let chunk = 0; chunk * CELLS_PER_CHUNK < args.cells.length; chunk++) integrate(chunk);
    take(out);
  });
}

const fieldOf = (x, y, z) => ({
  vectors: 1,
  body: `return (x, y, z, out) => { out[0] = ${x}; out[1] = ${y}; out[2] = ${z}; };`,
});

for (const name of ["N1", "EJ1", "EJ1*"]) {
  Deno.test(`${name} has the mass and the stiffness of known fields on curved cells`, () => {
    const system = systemOf(name);
    const u = coefficientsOf(system, uniform);
    const stiffness = assembledProduct(system, "stiffness");
    assertAlmostEquals(dot(u, assembledProduct(system, "mass")(u)), WEIGHTED * VOLUME, 1e-10);
    assertLess(Math.hypot(...stiffness(u)), 1e-11);
    // Its curl is J (0, 0, 2) / det J = (0, 0, 2).
    const rotation = coefficientsOf(system, ([x, y]) => [-y, x, 0]);
    assertAlmostEquals(dot(rotation, stiffness(rotation)), 4 / 5 * VOLUME, 1e-11);
    const curls = sampleField(system, rotation, "curls", [[0.1, 0.2, 0.3, 0.4]]);
    assertNear(curls, curls.map((_, i) => i % 3 === 2 ? 2 : 0), 1e-12, "the curl");
  });
}

Deno.test("the blocks of curved cells integrate a uniform field exactly", () => {
  const system = systemOf("EJ1");
  const u = coefficientsOf(system, uniform);
  assertAlmostEquals(blockEnergy(system, massBlocks(system), u), WEIGHTED * VOLUME, 1e-10);
  const conduction = volumeBlocks(system, () => [7, 7, 7, 0, 0, 0]);
  assertAlmostEquals(blockEnergy(system, conduction, u), 7 * dot(E, E) * VOLUME, 1e-10);
});

Deno.test("a sheet and a surface load follow a curved side", () => {
  const system = systemOf("EJ1");
  const { topology } = system.domain;
  const corners = (face) => [...topology.faces.subarray(3 * face, 3 * face + 3)];
  const faces = boundaryFaces(topology)
    .filter((face) => corners(face).every((vertex) => cube.points[3 * vertex + 1] === 0));
  // The side is y = 0.3 x² for 0 < z < 1 + x/2. Simpson's rule integrates |n × E|² along x.
  let exact = 0;
  for (let i = 0; i <= 200; i++) {
    const x = i / 200;
    const stretch = Math.hypot(1, 0.6 * x);
    const along = (E[0] + 0.6 * x * E[1]) / stretch;
    const weight = (i % 200 === 0 ? 1 : i % 2 ? 4 : 2) / 600;
    exact += weight * (along ** 2 + E[2] ** 2) * stretch * (1 + x / 2);
  }
  const u = coefficientsOf(system, uniform);
  const surface = { vector: 0, faces, admittance: false };
  assertAlmostEquals(dot(u, load(system, { field: fieldOf(...E), surface })) / exact, 1, 1e-9);
  assertAlmostEquals(blockEnergy(system, sheetBlocks(system, faces, () => 1), u) / exact, 1, 2e-5);
});

Deno.test("a volume load is taken at the points of the curved cells", () => {
  const system = systemOf("EJ1");
  const volume = { terms: [{ vector: 0, pairing: "plain" }] };
  const f = load(system, { field: fieldOf("y", 0, 0), volume });
  // ∫ (y + 0.3 x²)(1 + x/2) over the unit cube
  assertAlmostEquals(
    dot(coefficientsOf(system, uniform), f),
    E[0] * (5 / 8 + 0.1 + 0.3 / 8),
    1e-12,
  );
});

Deno.test("probes and samples of curved cells give a uniform field back", () => {
  const system = systemOf("EJ1");
  const u = coefficientsOf(system, uniform);
  const [locations] = locatePoints(system.domain.mesh, [bendAll([0.45, 0.001, 0.8])]);
  const { slots, values } = pointFunctional(system, locations, [1, 1, 1]);
  assertAlmostEquals(dot(values, Array.from(slots, (slot) => u[slot])), 2, 1e-12);
  const samples = sampleField(system, u, "values", [[1, 0, 0, 0], [0.1, 0.2, 0.3, 0.4]]);
  assertNear(samples, samples.map((_, i) => E[i % 3]), 1e-12, "the samples");
});

Deno.test("along a bubble's gradient the rule gives 7/3 of the load, and so does EJ1+", () => {
  const form = {
    field: fieldOf("x + 2 * y", "3 * y - z", "x"),
    volume: { terms: [{ vector: 0, pairing: "plain" }] },
  };
  const [plain, plus] = ["EJ1", "EJ1+"]
    .map((name) => buildSystem(uniformDomain(cubeMesh("regular", 3)), createElement({ name })));
  const bubbles = new Float64Array(plain.space.size);
  for (const slot of plain.space.slots.subarray(20, 24)) bubbles[slot] = 1;
  const gradient = fromHierarchical(plain, bubbles);
  // (E, ∇b) = −|K| div E / 840
  const exact = -4 / (6 * 27) / 840;
  const u = coefficientsOf(plain, ([x, y, z]) => [x + 2 * y, 3 * y - z, x], plain.domain.mesh);
  assertAlmostEquals(dot(gradient, load(plain, form)) / exact, 1, 1e-11);
  assertAlmostEquals(dot(gradient, assembledProduct(plain, "lumped")(u)) / exact, 7 / 3, 1e-11);
  assertAlmostEquals(dot(gradient, load(plus, form)) / exact, 7 / 3, 1e-11);
});
