import { assert, assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import { mixedDomain, randomNumbers, randomVector } from "../../testing/systems.ts";
import { cellsAtLevel, cubeMesh } from "../mesh/cube.ts";
import { barycentricGradients, jacobian } from "../mesh/mesh.ts";
import { onFace } from "../mesh/topology.ts";
import { uniformDomain } from "./domain.ts";
import { createElement, tabulate } from "./element.ts";
import { assembleMatrix } from "./assembled.ts";
import { facesOfKind } from "./face_kinds.ts";
import { buildSystem } from "./system.ts";
import fc from "fast-check";

const ELEMENTS = [{ name: "N1" }, { name: "EJ1" }, { name: "EJ1*" }, { name: "EJ1*", gamma: 3 }];

/** The components along two edges of a face of a discrete field, seen from one of its cells. */
function traceFrom({ domain: { mesh, topology }, element, space }, u, face, side, point) {
  const cell = topology.faceCells[2 * face + side];
  const local = topology.cellFaces.subarray(4 * cell, 4 * cell + 4).indexOf(face);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  const field = [0, 0, 0];
  barycentricGradients(j, jacobian(mesh.points, mesh.tetrahedra, cell, j), gradients);
  tabulate(element, onFace(local, point)).values.forEach((value, i) => {
    const coefficient = u[space.slots[24 * cell + Math.floor(i / 3)]];
    for (const axis of [0, 1, 2]) {
      field[axis] += coefficient * value * gradients[3 * (i % 3) + axis];
    }
  });
  const [a, ...tips] = topology.faces.subarray(3 * face, 3 * face + 3);
  return tips.map((tip) =>
    field.reduce(
      (sum, f, axis) => sum + f * (mesh.points[3 * tip + axis] - mesh.points[3 * a + axis]),
      0,
    )
  );
}

Deno.test("the tangential trace is continuous on random pairs of tetrahedra in any vertex order", () => {
  const orders = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
  const shape = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.3, 0.3, 1], [0.3, 0.3, -1]];
  fc.assert(
    fc.property(fc.constantFrom(...ELEMENTS), orders, fc.nat(), (spec, numberOf, seed) => {
      const points = randomNumbers(15, seed).map((r, i) =>
        0.2 * r + shape[numberOf.indexOf(Math.floor(i / 3))][i % 3]
      );
      const cells = [3, 4].flatMap((apex) => [0, 1, 2, apex].map((v) => numberOf[v]).sort());
      const mesh = {
        points,
        tetrahedra: Uint32Array.from(cells),
        triangles: new Uint32Array(0),
        groups: [],
      };
      const system = buildSystem(uniformDomain(mesh), createElement(spec));
      const face = system.domain.topology.faceCells.findIndex((cell, i) => i % 2 && cell >= 0) >> 1;
      const [r, s] = randomNumbers(2, seed + 1).map(Math.abs);
      const point = [r * s, r * (1 - s), 1 - r];
      const u = randomVector(system, seed + 2);
      const [near, far] = [0, 1].map((side) => traceFrom(system, u, face, side, point));
      near.forEach((value, i) => assertAlmostEquals(value, far[i], 1e-12));
      assert(near.some((value) => Math.abs(value) > 1e-6));
    }),
    { seed: 1, numRuns: 120 },
  );
});

Deno.test("the tangential trace vanishes on conducting faces", () => {
  const system = buildSystem(mixedDomain(2, false), createElement({ name: "EJ1*" }));
  const u = randomVector(system, 1);
  for (const face of facesOfKind(system.domain, "pec")) {
    assertLess(Math.hypot(...traceFrom(system, u, face, 0, [0.2, 0.3, 0.5])), 1e-13);
  }
});

Deno.test("a block has a vertex's edges, an inner face's four unknowns, or an outer face's three", () => {
  const system = buildSystem(
    uniformDomain(cubeMesh("jittered", 3)),
    createElement({ name: "EJ1*" }),
  );
  const { space, domain: { topology } } = system;
  const size = (block) =>
    space.fixed.subarray(space.blockStart[block], space.blockStart[block + 1]).filter((f) => !f)
      .length;
  space.vertexBlock.forEach((block, vertex) =>
    assertEquals(size(block), topology.edges.filter((end) => end === vertex).length)
  );
  space.faceBlock.forEach((block, face) =>
    assertEquals(size(block), topology.faceCells[2 * face + 1] < 0 ? 3 : 4)
  );
});

Deno.test("the 8-point mass has no entry outside the blocks", () => {
  const system = buildSystem(mixedDomain(2, false), createElement({ name: "EJ1*" }));
  // As an element that is not lumped, it is assembled with every entry.
  const full = assembleMatrix(
    { ...system, element: { ...system.element, lumped: false } },
    "lumped",
  );
  const { blockStart } = system.space;
  let outside = 0;
  blockStart.subarray(1).forEach((end, block) => {
    for (let at = full.rowStart[blockStart[block]]; at < full.rowStart[end]; at++) {
      if (full.columns[at] >= blockStart[block] && full.columns[at] < end) continue;
      outside++;
      assertAlmostEquals(full.values[at], 0, 1e-15);
    }
  });
  assert(outside > 0);
});

Deno.test("the jittered cube at level 3 has more unknowns than the paper's 44,094", () => {
  const n = cellsAtLevel("jittered", 3);
  const edges = 3 * n * (n + 1) ** 2 + 3 * n * n * (n + 1) + n ** 3;
  const faces = 12 * n ** 3 + 6 * n * n;
  const { unknowns } = buildSystem(
    uniformDomain(cubeMesh("jittered", n)),
    createElement({ name: "EJ1" }),
  );
  assertEquals(unknowns, 2 * edges + 2 * faces + 24 * n ** 3);
  assertLess(44_094, unknowns);
});
