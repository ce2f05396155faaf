import { SIDES } from "../linalg/vector3.ts";
import { boundingBox } from "./extent.ts";
import type { Group, Mesh } from "./mesh.ts";
import { LOCAL_FACES } from "./topology.ts";

/** [vertices] Sets of sides, in which bit s is set for a vertex on side s. */
function sidesOfVertices(points: Float64Array): Uint8Array {
  const { min, max } = boundingBox(points);
  return new Uint8Array(points.length / 3).map((_, vertex) => {
    let sides = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (points[3 * vertex + axis] === min[axis]) sides |= onlySide(2 * axis);
      if (points[3 * vertex + axis] === max[axis]) sides |= onlySide(2 * axis + 1);
    }
    return sides;
  });
}

const onlySide = (side: number) => 1 << side;
const highestSide = (sides: number) => 31 - Math.clz32(sides);

/** Gives a mesh of an axis-parallel box the surface groups xmin, xmax, ..., zmax, numbered 1 to 6. */
export function withBoxSides(mesh: Mesh): Mesh {
  const { tetrahedra } = mesh;
  const sidesOf = sidesOfVertices(mesh.points);
  const triangles: number[] = [];
  const members = SIDES.map((): number[] => []);
  for (let at = 0; at < tetrahedra.length; at += 4) {
    for (const face of LOCAL_FACES) {
      const a = tetrahedra[at + face[0]];
      const b = tetrahedra[at + face[1]];
      const c = tetrahedra[at + face[2]];
      const shared = sidesOf[a] & sidesOf[b] & sidesOf[c];
      if (shared === 0) continue;
      members[highestSide(shared)].push(triangles.length / 3);
      triangles.push(a, b, c);
    }
  }
  const sides = SIDES.map((name, side): Group => (
    { dimension: 2, tag: side + 1, name, members: Uint32Array.from(members[side]) }
  ));
  const volumes = mesh.groups.filter((group) => group.dimension === 3);
  return { ...mesh, triangles: Uint32Array.from(triangles), groups: [...sides, ...volumes] };
}
