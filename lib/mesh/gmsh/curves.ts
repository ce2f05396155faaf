/** Physical curves and points. A fault in them is no reason to refuse a mesh that a case can use. */
import type { Curve, Mesh } from "../mesh.ts";
import { findEdge, type Topology } from "../topology.ts";
import type { Contents, Elements } from "./contents.ts";
import { labelOf, physicalTagsOf } from "./groups.ts";
import type { Nodes } from "./nodes.ts";

/** The tags of all groups of one dimension, ascending. */
function groupTags(contents: Contents, elements: Elements): number[] {
  const tags = new Set(elements.names.keys());
  for (const label of new Set(elements.labels.values)) {
    for (const tag of physicalTagsOf(contents, elements, label)) tags.add(Math.abs(tag));
  }
  return [...tags].sort((a, b) => a - b);
}

export function collectPointGroups(contents: Contents): NonNullable<Mesh["pointGroups"]> {
  return groupTags(contents, contents.points).map((tag) => labelOf(contents.points, tag));
}

/** `vertexOf` gives the vertex for each node's rank, or −1. */
export function collectCurves(
  contents: Contents,
  nodes: Nodes,
  vertexOf: Int32Array,
  topology: Topology,
): Curve[] {
  const { lines: listed } = contents;
  const ends = listed.corners.values;
  const empty = () => ({ lines: new Map<number, number[]>(), strays: 0 });
  const found = new Map(groupTags(contents, listed).map((tag) => [tag, empty()]));
  listed.labels.values.forEach((label, element) => {
    for (const signedTag of physicalTagsOf(contents, listed, label)) {
      const curve = found.get(Math.abs(signedTag))!;
      const [from, to] = [0, 1].map((end) => vertexOf[nodes.rank(ends[2 * element + end])] ?? -1);
      const edge = findEdge(topology, from, to);
      if (edge < 0) curve.strays++;
      else curve.lines.set(edge, signedTag < 0 ? [to, from] : [from, to]);
    }
  });
  return [...found].map(([tag, { lines, strays }]) => (
    { ...labelOf(listed, tag), lines: Uint32Array.from([...lines.values()].flat()), strays }
  ));
}
