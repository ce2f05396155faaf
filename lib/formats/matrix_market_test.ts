import { assertEquals, assertGreater } from "@std/assert";
import { buildSparse } from "../linalg/sparse.ts";
import { matrixMarket } from "./matrix_market.ts";

Deno.test("the lower triangle is written from 1, and a comment stays one line", () => {
  const dense = [[2, -1e-30], [-1e-30, 1 / 3]];
  const matrix = buildSparse(2, 2, (row, add) => dense[row].forEach((value, j) => add(j, value)));
  assertEquals(
    [...matrixMarket(matrix, ["a\n1 1 1"])].join(""),
    "%%MatrixMarket matrix coordinate real symmetric\n% a?1 1 1\n" +
      "2 2 3\n1 1 2\n2 1 -1e-30\n2 2 0.3333333333333333\n",
  );
});

Deno.test("a large matrix comes in pieces that lose no line", () => {
  const size = 50_000;
  const pieces = [...matrixMarket(buildSparse(size, size, (row, add) => add(row, Math.PI)), [])];
  assertGreater(pieces.length, 1);
  const lines = pieces.join("").trimEnd().split("\n").slice(2);
  assertEquals(lines, Array.from({ length: size }, (_, i) => `${i + 1} ${i + 1} ${Math.PI}`));
});
