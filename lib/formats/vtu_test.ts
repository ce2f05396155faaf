import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { Buffer } from "node:buffer";
import { hasMeshio, readWithMeshio } from "../../testing/meshio.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { jacobian } from "../mesh/mesh.ts";
import { encodeVtu, VTK_EDGES, type VtuGrid } from "./vtu.ts";

const cube = cubeMesh("jittered", 2);
const linear: VtuGrid = { points: cube.points, cells: cube.tetrahedra, nodesPerCell: 4 };

/** Ten points of its own for each cell, as a discontinuous field needs. */
function quadratic(): VtuGrid {
  const points: number[] = [];
  for (let first = 0; first < cube.tetrahedra.length; first += 4) {
    for (const ends of [[0, 0], [1, 1], [2, 2], [3, 3], ...VTK_EDGES]) {
      const [a, b] = ends.map((corner) => 3 * cube.tetrahedra[first + corner]);
      points.push(...[0, 1, 2].map((axis) => (cube.points[a + axis] + cube.points[b + axis]) / 2));
    }
  }
  const cells = Uint32Array.from({ length: points.length / 3 }, (_, i) => i);
  return { points: Float64Array.from(points), cells, nodesPerCell: 10 };
}

function payload(file: Uint8Array, name: string) {
  const [, text] = new TextDecoder().decode(file).match(`Name="${name}"[^>]*>([^<]*)`)!;
  const block = Buffer.from(text, "base64");
  assertEquals(Number(block.readBigUInt64LE()), block.length - 8);
  return new Uint8Array(block.subarray(8)).buffer;
}

Deno.test("encodeVtu() turns cells right-handed and keeps each mid-edge node on its edge", () => {
  const grid = quadratic();
  const { points } = grid;
  const nodes = new Uint32Array(payload(encodeVtu(grid), "connectivity"));
  let volume = 0;
  for (let first = 0; first < nodes.length; first += 10) {
    const cell = nodes.subarray(first, first + 10);
    volume += jacobian(points, cell, 0, new Float64Array(9)) / 6;
    VTK_EDGES.forEach(([a, b], edge) => {
      for (let axis = 0; axis < 3; axis++) {
        const middle = (points[3 * cell[a] + axis] + points[3 * cell[b] + axis]) / 2;
        assertEquals(points[3 * cell[4 + edge] + axis], middle);
      }
    });
  }
  assertAlmostEquals(volume, 1, 1e-14);
});

Deno.test("encodeVtu() keeps every bit of a long view into shared memory", () => {
  const wide = new Float64Array(new SharedArrayBuffer(8 * (48_000 + 5)), 40);
  wide.forEach((_, i) => wide[i] = Math.sin(i));
  const file = encodeVtu({ ...linear, cellData: { wide } });
  assertEquals([...new Float64Array(payload(file, "wide"))], [...wide]);
});

Deno.test("encodeVtu() refuses an array that does not fit the grid", () => {
  const pointData = { E: new Float64Array(28) };
  assertThrows(() => encodeVtu({ ...linear, pointData }), RangeError, "a multiple of 27");
});

for (const [type, grid] of [["tetra", linear], ["tetra10", quadratic()]] as const) {
  Deno.test(
    `meshio reads back cells of type ${type} and their data`,
    { ignore: !hasMeshio },
    () => {
      const E = grid.points.map(Math.sin);
      const curl = Float32Array.from(E, Math.exp);
      const region = Int32Array.from({ length: 48 }, (_, i) => i - 7);
      const name = 'ε <"r"> &';
      const file = encodeVtu({
        ...grid,
        pointData: { E, "curl E": curl },
        cellData: { [name]: region },
      });
      const path = Deno.makeTempFileSync({ suffix: ".vtu" });
      try {
        Deno.writeFileSync(path, file);
        const read = readWithMeshio(path);
        assertEquals(read.points.flat(), [...grid.points]);
        assertEquals(read.cells[type].flat(), [...new Int32Array(payload(file, "connectivity"))]);
        assertEquals(read.pointData.E[1], [...E.subarray(3, 6)]);
        assertEquals(read.pointData.E.flat(), [...E]);
        assertEquals(read.pointData["curl E"].flat(), [...curl]);
        assertEquals(read.cellData[name].flat(), [...region]);
      } finally {
        Deno.removeSync(path);
      }
    },
  );
}
