import { assert, assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import { bendAll, bendHalf, bentMesh } from "../../testing/curved.ts";
import { interpret } from "../../testing/program.ts";
import {
  assembledProduct,
  assertNear,
  linearCombination,
  mixedDomain,
  randomVector,
} from "../../testing/systems.ts";
import { dot } from "../linalg/dense.ts";
import { createElement, hierarchical } from "../fem/element.ts";
import { buildSystem, cellMetrics } from "../fem/system.ts";
import { isotropic } from "../fem/tensor.ts";
import { lossyMassForm, normsForm, operatorForm } from "./cell_form.ts";
import { arithmeticCount } from "./program/program.ts";

function bentSystem(element, bend = bendHalf) {
  const domain = mixedDomain(2, true);
  return buildSystem({ ...domain, mesh: bentMesh(domain.mesh, bend) }, element);
}

/** Runs a form on every tetrahedron, and hands over its slots and its outputs. */
function run({ space }, form, x, take) {
  for (const { program, cells, tables } of form) {
    cells.forEach((cell, index) => {
      const slots = space.slots.subarray(24 * cell, 24 * cell + 24);
      const rows = Object.entries(tables)
        .map(([name, { width, values }]) => [name, values.subarray(width * index)]);
      take(slots, interpret(program, Array.from(slots, (s) => x[s]), Object.fromEntries(rows)));
    });
  }
}

function product(system, form, x) {
  const y = new Float64Array(x.length);
  run(system, form, x, (slots, outputs) => outputs.forEach((value, i) => y[slots[i]] += value));
  return y.map((value, slot) => system.space.fixed[slot] ? 0 : value);
}

const EJ1 = createElement({ name: "EJ1" });
const ELEMENTS = [createElement({ name: "N1" }), EJ1, createElement({ name: "EJ1*", gamma: 2 })];

for (const element of [...ELEMENTS, hierarchical(EJ1)]) {
  Deno.test(`the forms of ${element.key} on straight and curved cells are the assembled ones`, () => {
    const system = bentSystem(element);
    const x = randomVector(system, 1);
    const kx = assembledProduct(system, "stiffness")(x);
    const mx = assembledProduct(system, "mass")(x);
    assertEquals(operatorForm(system, ["stiffness"]).length, 2);
    assertNear(product(system, operatorForm(system, ["stiffness"]), x), kx, 1e-12, "K");
    const sum = product(system, operatorForm(system, ["stiffness", "mass"]), x);
    assertNear(sum, linearCombination([1, kx], [1, mx]), 1e-12, "K + M");

    const mass = cellMetrics(system.domain, "mass", ({ sigma }) => isotropic(sigma));
    const sx = assembledProduct({ ...system, metrics: { mass } }, "mass")(x);
    const lossy = product(system, lossyMassForm(system, 2, 3), x);
    assertNear(lossy, linearCombination([2, mx], [3, sx]), 1e-12, "2 M + 3 S");

    const norms = [0, 0];
    run(system, normsForm(system), x, (_, outputs) => outputs.forEach((v, i) => norms[i] += v));
    assertAlmostEquals(norms[0] / dot(x, mx), 1, 1e-12);
    assertAlmostEquals(norms[1] / dot(x, kx), 1, 1e-12);
  });
}

Deno.test("a curved cell stores a matrix on the 11, 14 or 15 curls, and costs little arithmetic", () => {
  const parts = ELEMENTS.map((e) => operatorForm(bentSystem(e, bendAll), ["stiffness"]).at(-1));
  assertEquals(parts.map(({ tables }) => tables.stiffness.width), [66, 105, 120]);
  for (const { program } of parts) assertLess(arithmeticCount(program), 450);
});

Deno.test("a gradient has exactly no curl on a curved cell, even in single precision", () => {
  const [, { program, tables }] = operatorForm(bentSystem(hierarchical(EJ1)), ["stiffness"]);
  // The gradients of λa λb, and of the product of all four.
  const gradient = Array.from({ length: 24 }, (_, j) => j < 12 ? 0.1 * (j >> 1) : j < 20 ? 0 : 0.7);
  const outputs = interpret(program, gradient, { stiffness: tables.stiffness.values }, Math.fround);
  assertEquals(Math.hypot(...outputs), 0);
});

Deno.test("a copy of a system gets the same arrays", () => {
  const system = bentSystem(EJ1);
  const again = normsForm({ ...system, element: hierarchical(EJ1) });
  operatorForm(system, ["stiffness"]).forEach(({ cells, tables }, i) => {
    assert(again[i].cells === cells);
    assert(again[i].tables.stiffness.values === tables.stiffness.values);
  });
});
