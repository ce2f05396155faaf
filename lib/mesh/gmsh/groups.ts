import { InputError } from "../../base/errors.ts";
import { quoteAll } from "../../base/suggest.ts";
import type { Group } from "../mesh.ts";
import { findFace, type Topology } from "../topology.ts";
import type { Contents, Elements } from "./contents.ts";
import type { Nodes } from "./nodes.ts";

/** In format 4 one line puts a whole entity in any number of groups: memory needs a bound. */
const MAX_GROUPS_OF_AN_ELEMENT = 256;

export function labelOf({ names }: Elements, tag: number): { tag: number; name?: string } {
  return names.has(tag) ? { tag, name: names.get(tag) } : { tag };
}

/** The groups of the elements with a label. A negative tag reverses them. */
export function physicalTagsOf(contents: Contents, elements: Elements, label: number): number[] {
  if (contents.labelsArePhysical) return label === 0 ? [] : [label];
  const tags = elements.physicalTags.get(label) ?? [];
  if (tags.length <= MAX_GROUPS_OF_AN_ELEMENT) return tags;
  throw new InputError(
    `${contents.scanner.fileName}: entity ${label} is in ${tags.length} physical groups, but ` +
      `the limit is ${MAX_GROUPS_OF_AN_ELEMENT}. Remove the groups that the case does not use.`,
  );
}

/** The triangles that are in a group and a face of the mesh, and the index of each listed one. */
export function collectTriangles(
  contents: Contents,
  nodes: Nodes,
  vertexOf: Int32Array,
  topology: Topology,
): { triangles: Uint32Array; triangleOf: Int32Array } {
  const { triangles: listed, scanner, warnings } = contents;
  const corners = nodes.sortedCorners(listed);
  const labels = listed.labels.values;
  const triangles = new Uint32Array(corners.length);
  const triangleOf = new Int32Array(labels.length).fill(-1);
  const triangleOfFace = new Int32Array(topology.faces.length / 3).fill(-1);
  let count = 0;
  let strays = 0;
  let firstStray = 0;
  labels.forEach((label, element) => {
    if (physicalTagsOf(contents, listed, label).length === 0) return;
    const [a, b, c] = [0, 1, 2].map((corner) => vertexOf[corners[3 * element + corner]]);
    const face = findFace(topology, a, b, c);
    if (face < 0) {
      if (strays === 0) firstStray = element;
      strays++;
      return;
    }
    if (triangleOfFace[face] < 0) {
      triangles.set([a, b, c], 3 * count);
      triangleOfFace[face] = count;
      count++;
    }
    triangleOf[element] = triangleOfFace[face];
  });
  if (strays > 0) {
    warnings.push(
      `${scanner.place(listed.offsets.values[firstStray])}: triangle ` +
        `${listed.tags.values[firstStray]} is in a physical group but is no tetrahedron's face ` +
        `(${strays} in all). No boundary condition or source acts there. Embed the surface ` +
        "with BooleanFragments or Surface{...} In Volume{...}, and mesh again.",
    );
  }
  if (contents.quadrangleCount > 0) {
    warnings.push(
      `${scanner.fileName}: quadrangles are no tetrahedron's faces and were left out ` +
        `(${contents.quadrangleCount} in all). Remove Recombine from the geometry and mesh again.`,
    );
  }
  return { triangles: triangles.slice(0, 3 * count), triangleOf };
}

function whyGroupsAreEmpty({ labelsArePhysical, hasEntities }: Contents): string {
  if (labelsArePhysical) {
    return "Check their entities, and do not use Mesh.SaveAll with format 2.2, which drops groups.";
  }
  if (hasEntities) return "Check that their entities exist and were meshed.";
  return "The file has no $Entities, which is where format 4.1 says what is in each group. " +
    'Save it from Gmsh, or in format 2.2 (in meshio, file_format="gmsh22").';
}

/** The groups of one dimension, by ascending tag. `indexOf` maps listed elements, −1 for none. */
export function collectGroups(
  contents: Contents,
  elements: Elements<2 | 3>,
  indexOf: Int32Array,
): Group[] {
  const { dimension, names } = elements;
  const labels = elements.labels.values;
  const found = new Map<number, number[]>();
  for (let start = 0, end = 0; start < labels.length; start = end) {
    while (labels[end] === labels[start]) end++;
    for (const tag of physicalTagsOf(contents, elements, labels[start]).map(Math.abs)) {
      const members = found.get(tag) ?? [];
      for (let i = start; i < end; i++) if (indexOf[i] >= 0) members.push(indexOf[i]);
      if (members.length > 0) found.set(tag, members);
    }
  }
  const empty = [...names].filter(([tag]) => !found.has(tag)).map(([, name]) => name);
  if (empty.length > 0) {
    contents.warnings.push(
      `${contents.scanner.fileName}: these physical ${dimension === 3 ? "volumes" : "surfaces"} ` +
        `have no elements and were left out: ${quoteAll(empty)}. ` +
        whyGroupsAreEmpty(contents),
    );
  }
  return [...found].sort(([a], [b]) => a - b).map(([tag, listed]) => {
    const members = Uint32Array.from(listed).sort().filter((m, i, all) => m !== all[i - 1]);
    return { dimension, ...labelOf(elements, tag), members };
  });
}

/** [triangles] The entity of each of the mesh's triangles, which only format 4 gives as its label. */
export function collectSurfaces(contents: Contents, triangleOf: Int32Array, count: number) {
  if (contents.labelsArePhysical) return undefined;
  const surfaces = new Uint32Array(count);
  contents.triangles.labels.values.forEach((label, element) => {
    if (triangleOf[element] >= 0) surfaces[triangleOf[element]] = label;
  });
  return surfaces;
}
