import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { interpret } from "../../../testing/program.ts";
import { assertNear, randomNumbers } from "../../../testing/systems.ts";
import { dot, matrixOf } from "../../linalg/dense.ts";
import { createElement, hierarchical } from "../../fem/element.ts";
import { localEntry, localMatrixTable } from "../../fem/local_matrix.ts";
import { EXACT_RULE } from "../../fem/quadrature.ts";
import { isotropic, writeGram } from "../../fem/tensor.ts";
import { normsProgram, operatorProgram } from "./forms.ts";
import { applyMatrix } from "./linear_map.ts";
import { arithmeticCount, ProgramBuilder } from "./program.ts";

function randomMetric(seed) {
  const metric = new Float64Array(6);
  writeGram(isotropic(1), randomNumbers(9, seed), 1, metric, 0);
  return metric;
}

Deno.test("the staged programs equal the element matrices of plain quadrature", () => {
  const elements = fc.oneof(
    fc.constantFrom({ name: "N1" }, { name: "EJ1" }, { name: "EJ1*" }),
    fc.record({ name: fc.constant("EJ1*"), gamma: fc.double({ min: -30, max: 30, noNaN: true }) }),
    fc.record({ name: fc.constant("EJ1*"), gamma: fc.nat(3000).map((n) => n / 100) }),
  );
  fc.assert(
    fc.property(elements, fc.boolean(), fc.nat(), (spec, inShapes, seed) => {
      const element = inShapes ? hierarchical(createElement(spec)) : createElement(spec);
      const count = element.shapes.length;
      const x = randomNumbers(count, seed);
      const metrics = { mass: randomMetric(seed + 1), stiffness: randomMetric(seed + 2) };
      const norms = interpret(normsProgram(element), x, metrics);
      ["mass", "stiffness"].forEach((metric, k) => {
        const table = localMatrixTable(element, metric, EXACT_RULE);
        const product = matrixOf(
          count,
          count,
          (i, j) => localEntry(table, i * count + j, metrics[metric], 0),
        )
          .map((row) => dot(row, x));
        assertNear(
          interpret(operatorProgram(element, [metric]), x, metrics),
          product,
          1e-12,
          metric,
        );
        assertAlmostEquals(norms[k] / dot(x, product), 1, 1e-12);
      });
    }),
    { seed: 1, numRuns: 14 },
  );
});

Deno.test("EJ1's bubble gradient has exactly no curl, even in single precision", () => {
  const gradient = Array.from({ length: 24 }, (_, j) => j >= 20 ? 0.7 : 0);
  const program = operatorProgram(createElement({ name: "EJ1" }), ["stiffness"]);
  const product = interpret(program, gradient, { stiffness: randomMetric(1) }, Math.fround);
  assertLess(Math.hypot(...product), 1e-8);
});

Deno.test("the stiffness takes under 400 instructions a tetrahedron, where the matrix takes 576", () => {
  assertLess(arithmeticCount(operatorProgram(createElement({ name: "EJ1*" }), ["stiffness"])), 400);
});

Deno.test("sharing pairs between rows leaves an integer matrix's product as it was", () => {
  const row = fc.array(fc.constantFrom(0, 0, 1, -1, 2, -2, 4), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 8 }), row, (matrix, x) => {
      const builder = new ProgramBuilder();
      const inputs = x.map((_, index) => builder.emit({ kind: "input", index }));
      const found = interpret(builder.finish(applyMatrix(builder, matrix, inputs)), x, {});
      assertEquals(found.map((value) => value + 0), matrix.map((entries) => dot(entries, x)));
    }),
    { seed: 2, numRuns: 200 },
  );
});
