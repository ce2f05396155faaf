import { assertEquals, assertLess } from "@std/assert";
import { cubeMesh } from "../../mesh/cube.ts";
import { uniformDomain } from "../domain.ts";
import { createElement } from "../element.ts";
import { buildSpace } from "../space.ts";
import { planPart } from "./own_system.ts";

const domain = uniformDomain(cubeMesh("jittered", 10));
const element = createElement({ name: "EJ1" });
const partsOf = (size, depths) =>
  Array.from({ length: size }, (_, rank) => planPart(domain, element, { rank, size }, depths));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const ownedCells = ({ numbers, ownsCell }) => [...numbers.cells.filter((_, i) => ownsCell[i])];

Deno.test("each unknown and each tetrahedron has exactly one owner", () => {
  const parts = partsOf(5);
  const owned = ({ system, wishes }) =>
    system.unknowns - sum(wishes.map(({ slots }) => slots.length));
  assertEquals(sum(parts.map(owned)), buildSpace(domain, element).unknowns);
  assertEquals(parts.flatMap(ownedCells).sort((a, b) => a - b), [...domain.materialOf.keys()]);
});

Deno.test("a process with substeps gets fewer tetrahedra, and the same work", () => {
  const { points, tetrahedra } = domain.mesh;
  const depths = Uint8Array.from(
    domain.materialOf,
    (_, cell) => points[3 * tetrahedra[4 * cell]] < 0.4 ? 3 : 0,
  );
  const work = partsOf(2, depths).map(({ numbers }) =>
    sum([...numbers.cells].map((cell) => 2 ** depths[cell]))
  );
  assertLess(Math.max(...work) / Math.min(...work), 1.2);
});
