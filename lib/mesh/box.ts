import type { Group, Mesh } from "./mesh.ts";
import { boundingBox } from "./summary.ts";
import { LOCAL_FACES } from "./topology.ts";

const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/** Gives a mesh of an axis-parallel box the surface groups xmin, xmax, ..., zmax, numbered 1 to 6. */
export function withBoxSides(mesh: Mesh): Mesh {
  const { points, tetrahedra } = mesh;
  const { min, max } = boundingBox(points);
  const bounds = min.flatMap((low, axis) => [low, max[axis]]);
  // Bit s is set for a vertex on side s.
  const sidesOf = new Uint8Array(points.length / 3).map((_, vertex) =>
    bounds.reduce((bits, b, s) => points[3 * vertex + (s >> 1)] === b ? bits | 1 << s : bits, 0)
  );
  const triangles: number[] = [];
  const members = SIDES.map((): number[] => []);
  for (let at = 0; at < tetrahedra.length; at += 4) {
    for (const face of LOCAL_FACES) {
      const a = tetrahedra[at + face[0]];
      const b = tetrahedra[at + face[1]];
      const c = tetrahedra[at + face[2]];
      const shared = sidesOf[a] & sidesOf[b] & sidesOf[c];
      if (shared === 0) continue;
      members[31 - Math.clz32(shared)].push(triangles.length / 3);
      triangles.push(a, b, c);
    }
  }
  const sides = SIDES.map((name, side): Group => (
    { dimension: 2, tag: side + 1, name, members: Uint32Array.from(members[side]) }
  ));
  const volumes = mesh.groups.filter((group) => group.dimension === 3);
  return { ...mesh, triangles: Uint32Array.from(triangles), groups: [...sides, ...volumes] };
}
