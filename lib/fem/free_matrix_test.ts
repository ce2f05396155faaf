import { assertEquals, assertLess } from "@std/assert";
import { assertNear, mixedDomain, randomVector } from "../../testing/systems.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { multiplySparse } from "../linalg/sparse.ts";
import { assembleMatrix } from "./assembled.ts";
import { invertBlocks, massBlocks } from "./blocks.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { freeBlockMatrix, freeMatrix, freeSlots } from "./free_matrix.ts";
import { buildSystem } from "./system.ts";

const system = buildSystem(mixedDomain(2, false), createElement({ name: "EJ1" }));
const x = randomVector(system, 1);
const onFree = (vector) => Float64Array.from(freeSlots(system.space), (slot) => vector[slot]);

function times(matrix, vector) {
  const out = new Float64Array(matrix.rows);
  multiplySparse(matrix, out, vector);
  return out;
}

Deno.test("K on the free unknowns gives the same product", () => {
  const whole = assembleMatrix(system, "stiffness");
  const free = freeMatrix(system, "K");
  assertEquals(free.rows, system.unknowns);
  assertNear(times(free, onFree(x)), onFree(times(whole, x)), 1e-13, "K x");
});

Deno.test("the inverted blocks undo the lumped mass", () => {
  const inverse = freeBlockMatrix(system.space, invertBlocks(system, massBlocks(system)));
  assertNear(times(inverse, times(freeMatrix(system, "M"), onFree(x))), onFree(x), 1e-12, "x");
});

Deno.test("the entries that a regular mesh makes zero are dropped, and no others", () => {
  const regular = buildSystem(uniformDomain(cubeMesh("regular", 2)), system.element);
  const { values } = assembleMatrix(regular, "stiffness");
  const kept = freeMatrix(regular, "K").values;
  assertLess(kept.length, values.length);
  assertEquals(kept, values.filter((value) => Math.abs(value) > 1e-8));
});
