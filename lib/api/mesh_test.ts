import { assertAlmostEquals, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import fc from "fast-check";
import { createMesh, createProblem, InputError } from "../../mod.ts";

const POINTS = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3], [0.1, 0.2, -1]];
const PAIR = { points: POINTS, tetrahedra: [[0, 1, 2, 3], [0, 1, 2, 4]] };

Deno.test("a mesh's operator does not depend on the order of a cell's corners", () => {
  const stiffness = (arrays) => {
    const mesh = createMesh({ ...arrays, volumes: { upper: [0] } });
    const materials = { upper: { mu: 3 }, "*": {} };
    return createProblem(mesh, { materials, boundaries: { wall: "pec", "*": "pmc" } }).stiffness();
  };
  const expected = stiffness({ ...PAIR, surfaces: { wall: [[0, 1, 3]] } });
  const shuffled = (row) => fc.shuffledSubarray(row, { minLength: row.length });
  const property = fc.property(...[...PAIR.tetrahedra, [0, 1, 3]].map(shuffled), (a, b, wall) => {
    // Flat arrays, with a first point that no tetrahedron uses.
    const points = Float64Array.from([9, 9, 9, ...POINTS.flat()]);
    const tetrahedra = Uint32Array.from([...a, ...b], (index) => index + 1);
    const surfaces = { wall: wall.map((index) => index + 1) };
    assertEquals(stiffness({ points, tetrahedra, surfaces }), expected);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

Deno.test("the summary has the volumes and areas of the groups", () => {
  const surfaces = { sheet: [[2, 1, 0], [0, 1, 2]], all: [[0, 1, 2], [0, 2, 3]] };
  const { summary, warnings } = createMesh({ ...PAIR, volumes: { lower: [1] }, surfaces });
  assertEquals([summary.vertices, summary.edges, summary.faces, warnings], [5, 9, 7, []]);
  const measures = Object.fromEntries(summary.groups.map(({ name, measure }) => [name, measure]));
  for (const [name, exact] of Object.entries({ sheet: 1, all: 4, lower: 1 / 3 })) {
    assertAlmostEquals(measures[name], exact, 1e-14, name);
  }
});

Deno.test("arrays that are no mesh are refused with the row and the cause", () => {
  for (
    const [changes, message] of [
      [{ points: undefined }, "points must be an array"],
      [{ points: [0, 0, 0, 1] }, "no multiple of 3"],
      [{ points: [...POINTS, [1, 2]] }, "row 5 of points must have 3"],
      [{ points: POINTS.with(2, [0, NaN, 0]) }, "row 2 of points holds NaN"],
      [{ tetrahedra: [[2, 3, 4, 5]] }, "holds the index 5. Indices are whole numbers from 0 to 4"],
      [{ tetrahedra: [[0, 1, 2, 3], [0, 1, 2, 2]] }, "tetrahedron 1 is flat"],
      [{ tetrahedra: [[0, 1, 2, 3], [3, 2, 1, 0]] }, "0 and 1 have the same corners"],
      [{ tetrahedra: [...PAIR.tetrahedra, [0, 1, 2, 3]] }, "share one face"],
      [{ surfaces: { a: [[0, 3, 4]] } }, "row 0 of surfaces.a is no tetrahedron's face"],
      [{ volumes: { a: [2] } }, "volumes.a holds the index 2"],
      [{ tetrahedrons: [] }, 'Did you mean "tetrahedra"?'],
    ]
  ) assertThrows(() => createMesh({ ...PAIR, ...changes }), InputError, message);
});

Deno.test("tetrahedra that touch without sharing points are warned of", () => {
  const points = [...POINTS, ...POINTS.slice(0, 3)];
  const { warnings } = createMesh({ points, tetrahedra: [[0, 1, 2, 3], [4, 5, 6, 7]] });
  assertStringIncludes(warnings[0], "without sharing points");
});
