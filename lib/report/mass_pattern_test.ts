import { assertEquals } from "@std/assert";
import { massSection } from "./mass_pattern.ts";

Deno.test("the pattern has the blocks and entries that the mesh's counts give", () => {
  const [vertex, face] = massSection().figures[0].series;
  const sizes = ({ blocks }) => blocks.map(([a, b]) => b - a + 1).sort((a, b) => a - b);
  const times = (count, size) => Array(count).fill(size);
  assertEquals(sizes(vertex), [...times(6, 5), ...times(8, 7), 14]);
  assertEquals(sizes(face), [...times(24, 3), ...times(36, 4)]);
  // Two edges at a vertex are coupled if they span one of the 60 faces; the 50 edges have two ends.
  assertEquals(vertex.points.length, 2 * 3 * 60 + 2 * 50);
  // The bubbles on the two sides of a face share no tetrahedron.
  assertEquals(face.points.length, 24 * 9 + 36 * 14);
  const diagonal = [...vertex.points, ...face.points].filter(([x, y]) => x === y);
  assertEquals(diagonal.map(([x]) => x), Array.from({ length: 316 }, (_, i) => i + 1));
});
