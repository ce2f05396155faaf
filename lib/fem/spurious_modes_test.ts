/** The finding that EJ1* has one spurious mode for each tetrahedron, among the true resonances. */
import { assertEquals, assertGreater } from "@std/assert";
import { cubeMesh } from "../mesh/cube.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { assembleMatrix } from "./assembled.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { withFaces } from "./face_kinds.ts";
import { buildSystem } from "./system.ts";

const open = uniformDomain(cubeMesh("jittered", 2));
const CUBE = withFaces(open, "pec", boundaryFaces(open.topology));
const TETRAHEDRA = 48;
/** The gradients of quadratics that vanish on the wall: one inner vertex and 26 inner edges. */
const GRADIENTS = 27;

/** By Sylvester's law, K − ω²M has as many negative pivots as there are modes below ω. */
function modesBelow(name, omega) {
  const system = buildSystem(CUBE, createElement({ name }));
  const { size, fixed } = system.space;
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  for (
    const [kind, factor] of [["stiffness", 1], [name === "N1" ? "mass" : "lumped", -(omega ** 2)]]
  ) {
    const { rowStart, columns, values } = assembleMatrix(system, kind);
    rows.forEach((row, i) => {
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
        row[columns[at]] += factor * values[at];
      }
    });
  }
  let negative = 0;
  rows.forEach((pivotRow, k) => {
    if (fixed[k]) return;
    if (pivotRow[k] < 0) negative++;
    for (let i = k + 1; i < size; i++) {
      const factor = pivotRow[i] / pivotRow[k];
      if (factor !== 0) { for (let j = i; j < size; j++) rows[i][j] -= factor * pivotRow[j]; }
    }
  });
  return negative;
}

/** The cube has three modes at π√2, two at π√3 and the next at π√5. */
const NEAR_ZERO = 0.01;
const BELOW_THE_FIRST = 1.2 * Math.PI;
const ABOVE_THE_FIFTH = 1.9 * Math.PI;
const ELEMENTS = ["N1", "EJ1", "EJ1*"];

Deno.test("the bubbles' gradients are static in EJ1, but not in EJ1*", () => {
  const kernels = ELEMENTS.map((name) => modesBelow(name, NEAR_ZERO));
  assertEquals(kernels, [GRADIENTS, GRADIENTS + TETRAHEDRA, GRADIENTS]);
});

Deno.test("N1 and EJ1 have the cube's first five modes, and EJ1* one more for each tetrahedron", () => {
  const ringing = (omega) =>
    ELEMENTS.map((name) => modesBelow(name, omega) - modesBelow(name, NEAR_ZERO));
  assertEquals(ringing(ABOVE_THE_FIFTH), [5, 5, 5 + TETRAHEDRA]);
  const [n1, ej1, modified] = ringing(BELOW_THE_FIRST);
  assertEquals([n1, ej1], [0, 0]);
  assertGreater(modified, 0);
});
