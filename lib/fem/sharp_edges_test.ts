import { assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { cubeMesh } from "../mesh/cube.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { withFaces } from "./face_kinds.ts";
import { subdomainOf } from "./parts/subdomain.ts";
import { cellsAtSharpEdges } from "./sharp_edges.ts";
import { buildSystem } from "./system.ts";

const CELLS = 4;
const cube = uniformDomain(cubeMesh("regular", CELLS));
const { mesh, topology } = cube;

/** In cells from the origin, with the axes turned. */
const placeOf = (vertex, turn = 0) =>
  [0, 1, 2].map((axis) => Math.round(CELLS * mesh.points[3 * vertex + (axis + turn) % 3]));

function facesWhere(holds, turn) {
  const faces = new Uint32Array(topology.faces.length / 3).map((_, face) => face);
  return faces.filter((face) =>
    topology.faces.subarray(3 * face, 3 * face + 3).every((v) => holds(placeOf(v, turn)))
  );
}

/** Marks the tetrahedra that have two corners on a line. */
function cellsAlong(isOnLine, turn) {
  return Uint8Array.from(cube.materialOf, (_, cell) => {
    const corners = mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4);
    return corners.filter((v) => isOnLine(placeOf(v, turn))).length >= 2;
  });
}

const sheet = (height, reach = 2, turn = 0) =>
  facesWhere(([, y, z]) => z === height && y <= reach, turn);
const count = (marks) => marks.reduce((sum, mark) => sum + mark, 0);

Deno.test("a sheet from wall to wall is sharp along its one free edge, in space or on a mirror", () => {
  const within = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(within(0, CELLS), within(1, CELLS - 1), within(0, 2), (height, reach, turn) => {
      const found = cellsAtSharpEdges(withFaces(cube, "pec", sheet(height, reach, turn)));
      assertGreater(count(found), 0);
      assertEquals(found, cellsAlong(([, y, z]) => z === height && y === reach, turn));
    }),
    { seed: 16, numRuns: 25 },
  );
});

Deno.test("a wall's corner, a fold, and an edge where something else goes on are not sharp", () => {
  const beyond = (height) => facesWhere(([, y, z]) => z === height && y >= 2);
  const upright = facesWhere(([, y, z]) => y === 2 && z <= 2);
  const conducting = (faces) => withFaces(cube, "pec", faces);
  const domains = [
    conducting(sheet(0, CELLS)),
    conducting([...sheet(2), ...upright]),
    withFaces(conducting(sheet(0)), "absorbing", beyond(0)),
    withFaces(conducting(sheet(2)), "sheet", beyond(2)),
    withFaces(conducting(sheet(2)), "port", beyond(2)),
  ];
  for (const domain of domains) assertEquals(count(cellsAtSharpEdges(domain)), 0);
});

Deno.test("a part of a domain has the corrected metrics of the whole", () => {
  const plain = withFaces(cube, "pec", sheet(2));
  const whole = { ...plain, atSharpEdge: cellsAtSharpEdges(plain) };
  const cells = cube.materialOf.map((_, cell) => cell).filter((cell) => cell % 3 === 0);
  const element = createElement({ name: "EJ1" });
  const part = buildSystem(subdomainOf(whole, cells).domain, element).metrics;
  const uncorrected = buildSystem(plain, element).metrics;
  cells.forEach((cell, k) => {
    const [mass, stiffness] = whole.atSharpEdge[cell] ? [0.74, 0.82] : [1, 1];
    assertAlmostEquals(part.mass[6 * k] / uncorrected.mass[6 * cell], mass, 1e-14);
    assertAlmostEquals(part.stiffness[6 * k] / uncorrected.stiffness[6 * cell], stiffness, 1e-14);
  });

  const rising = (least) => Float64Array.from(cube.materialOf, (_, cell) => least + cell / 4000);
  const fittedFactors = { mass: rising(0.6), stiffness: rising(0.7) };
  const fitted =
    buildSystem(subdomainOf({ ...whole, fittedFactors }, cells).domain, element).metrics;
  for (const [metric, factors] of Object.entries(fittedFactors)) {
    cells.forEach((cell, k) => {
      const factor = whole.atSharpEdge[cell] ? factors[cell] : 1;
      assertAlmostEquals(fitted[metric][6 * k] / uncorrected[metric][6 * cell], factor, 1e-14);
    });
  }
});
