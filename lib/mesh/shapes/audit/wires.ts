/** Holds the curves against the wires, and gives them the wires' directions and radii. */
import { sum } from "../../../linalg/dense.ts";
import { minus, norm } from "../../../linalg/vector3.ts";
import { distance } from "../../measure.ts";
import type { Curve, Vector3 } from "../../mesh.ts";
import { findEdge } from "../../topology.ts";
import { distanceToSegment, segmentsOf } from "../distances.ts";
import { sidesOf } from "../outline.ts";
import { isWire } from "../shapes.ts";
import { Cloud, keptPart, mismatch, refuseHidden, reportOutside, type Site } from "./site.ts";

/** The edges of the mesh along a straight piece, in its direction. */
function edgesAlong({ topology, slack }: Site, vertices: Cloud, [from, to]: Vector3[]) {
  const distanceTo = distanceToSegment(from, to);
  const found: [vertex: number, way: number][] = [];
  vertices.near({ type: "wire", points: [from, to], radius: 0 }, slack, (vertex, point) => {
    if (distanceTo(point) <= slack) found.push([vertex, norm(minus(point, from))]);
  });
  const inOrder = found.sort((a, b) => a[1] - b[1]).map(([vertex]) => vertex);
  return sidesOf(inOrder).slice(0, -1)
    .map((ends) => ({ ends, edge: findEdge(topology, ...ends) })).filter(({ edge }) => edge >= 0);
}

/** Returns the curves, each with its lines in the order in which its wires were drawn. */
export function auditWires(site: Site): Curve[] {
  const { shapes, mesh, topology, tags } = site;
  if (!shapes.some(isWire)) return [];
  const vertices = new Cloud(mesh.points);
  const owners = new Map<number, { index: number; ends: number[] }>();
  const rivals = new Map<number, number>();
  const lengths = new Map<number, [number, number]>();
  for (const [index, shape] of shapes.entries()) {
    if (!isWire(shape)) continue;
    const length: [number, number] = [0, 0];
    for (const segment of segmentsOf(shape.points)) {
      length[1] += sum(sidesOf(keptPart(site, segment)).map((side) => norm(minus(...side)))) / 2;
      for (const { edge, ends } of edgesAlong(site, vertices, segment)) {
        if (owners.has(edge)) rivals.set(owners.get(edge)!.index, index);
        owners.delete(edge);
        owners.set(edge, { index, ends });
        length[0] += distance(mesh.points, ...ends);
      }
    }
    lengths.set(index, length);
  }
  reportOutside(site, lengths);
  refuseHidden(site, isWire, owners.values().map(({ index }) => index), rivals);
  const expected = Map.groupBy(owners, ([, { index }]) => shapes[index].group);
  return [...Map.groupBy(shapes.filter(isWire), ({ group }) => group)].map(([name, [wire]]) => {
    const tag = tags.get(name)!;
    const own = new Map(expected.get(name));
    const { lines = [], strays = 0 } = mesh.curves?.find((curve) => curve.tag === tag) ?? {};
    const found = new Set<number>();
    for (let i = 0; i < lines.length; i += 2) found.add(findEdge(topology, lines[i], lines[i + 1]));
    const [wrong] = found.symmetricDifference(own);
    if (wrong !== undefined) throw mismatch(site, wire, vertices.at(topology.edges[2 * wrong]));
    if (strays > 0) throw mismatch(site, wire, wire.points[0]);
    const ordered = Uint32Array.from([...own.values()].flatMap(({ ends }) => ends));
    return { tag, name, lines: ordered, strays, radius: wire.radius };
  });
}
