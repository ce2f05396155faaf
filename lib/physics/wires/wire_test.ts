import { assertEquals } from "@std/assert";
import { endsOf, simpleWalk, walksAlong } from "./wire.ts";

const piecesOf = (...pairs) =>
  pairs.map(([from, to], edge) => ({ edge, from, to, length: 1, radius: 0.1 }));

Deno.test("a gap's pieces are put in a row that leads the way of the first", () => {
  const walk = simpleWalk(piecesOf([5, 2], [9, 7], [9, 5], [3, 2]));
  assertEquals(walk.map(endsOf), [[7, 9], [9, 5], [5, 2], [2, 3]]);
});

Deno.test("a branch, a ring, a lasso and two parts are no gap", () => {
  const ring = [[0, 1], [1, 2], [2, 0]];
  for (const pairs of [[[0, 1], [1, 2], [1, 3]], ring, [...ring, [2, 3]], [[0, 1], [2, 3]]]) {
    assertEquals(simpleWalk(piecesOf(...pairs)), undefined);
  }
});

Deno.test("as much current leaves a crossing as enters it", () => {
  const pieces = walksAlong(piecesOf([1, 0], [2, 0], [3, 0], [4, 0])).flat();
  assertEquals(pieces.filter(({ to }) => to === 0).length, 2);
});
