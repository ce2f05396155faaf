import { assertEquals } from "@std/assert";
import { cubeMesh } from "../cube.ts";
import { sparingWires } from "./wire_floors.ts";

Deno.test("the cells at a wire keep four radii, and their errors ask for no more", () => {
  const curves = [{ tag: 1, lines: Uint32Array.of(0, 1), strays: 0, radius: 0.05 }];
  const whole = { ...cubeMesh("regular", 4), curves };
  const errors = new Float64Array(whole.tetrahedra.length / 4).fill(1);
  const { spared, floored } = sparingWires({ whole, part: whole, errors, cells: 1e4 });
  const sizes = floored(new Float64Array(whole.points.length / 3).fill(0.01));
  assertEquals([sizes[0], sizes[1], sizes.at(-1)], [0.2, 0.2, 0.01]);
  const touches = (cell) => whole.tetrahedra[4 * cell] <= 1;
  assertEquals(spared.errors, errors.map((_, cell) => touches(cell) ? 0 : 1));
});
