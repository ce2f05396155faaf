import { assertAlmostEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { packagePath } from "../../../../base/package_files.ts";
import { uniformDomain } from "../../../../fem/domain.ts";
import { createElement } from "../../../../fem/element.ts";
import { buildSystem } from "../../../../fem/system.ts";
import { readGmsh } from "../../../../mesh/gmsh/read.ts";
import { boundaryFaces } from "../../../../mesh/topology.ts";
import { encodeVtu } from "../../../../formats/vtu.ts";
import { fieldGrid } from "./snapshots.ts";

Deno.test("a quadratic snapshot of a ball has the middles of its outer edges on the sphere", () => {
  const { mesh } = readGmsh(Deno.readFileSync(packagePath("cases/meshes/sphere_50.msh")), "a.msh");
  const system = buildSystem(uniformDomain(mesh), createElement({ name: "EJ1" }));
  const file = Buffer.from(encodeVtu(fieldGrid(system, new Float64Array(system.space.size), 2, 1)));
  const block = Buffer.from(file.toString().match(/Name="Points"[^>]*>([^<]*)/)[1], "base64");
  const points = new Float64Array(new Uint8Array(block.subarray(8)).buffer);
  const onSphere = new Set();
  for (let at = 0; at < points.length; at += 3) {
    const point = [...points.subarray(at, at + 3)];
    if (Math.abs(Math.hypot(...point) - 1) < 1e-12) {
      onSphere.add(point.map((x) => Math.round(1e9 * x)).join());
    }
  }
  // By Euler's formula, F triangles on a sphere have F/2 + 2 vertices and 3F/2 edges.
  assertAlmostEquals(onSphere.size, 2 * boundaryFaces(system.domain.topology).length + 2, 0);
});
