/**
 * Which process owns what. The vertices are divided by cost. A face or a tetrahedron belongs to the
 * owner of its first vertex, and a mass block to that of its vertex or face.
 */
import { isCurved, tetrahedronCount } from "../../mesh/mesh.ts";
import { partitionVertices } from "../../mesh/partition.ts";
import { branchCounts, type Domain } from "../domain.ts";
import { layerCells } from "../layer.ts";

/** Rough costs, in visits to a plain tetrahedron. A layer and a branch of a medium add theirs once. */
const COST = { curved: 3, layer: 4, branch: 0.5 };

/** [tetrahedra] The work of a step. `depths` [tetrahedra] is for local steps. */
function cellCosts(domain: Domain, depths?: Uint8Array): Float32Array {
  const { mesh, materialOf, layer } = domain;
  const branches = branchCounts(domain);
  const costs = new Float32Array(tetrahedronCount(mesh)).map((_, cell) =>
    (isCurved(mesh, cell) ? COST.curved : 1) * 2 ** (depths?.[cell] ?? 0) +
    COST.branch * branches[materialOf[cell]]
  );
  for (const cell of layer ? layerCells(mesh, layer) : []) costs[cell] += COST.layer;
  return costs;
}

/** [vertices] The process that owns each. Periodic twins have the same. */
export function vertexOwners(domain: Domain, processes: number, depths?: Uint8Array): Uint32Array {
  const { points, tetrahedra } = domain.mesh;
  const classes = domain.periodic?.vertexClass;
  const costs = cellCosts(domain, depths);
  const weights = new Float64Array(points.length / 3);
  for (let at = 0; at < tetrahedra.length; at++) {
    weights[classes?.[tetrahedra[at]] ?? tetrahedra[at]] += costs[Math.floor(at / 4)];
  }
  const owners = partitionVertices(points, weights, processes);
  return classes?.map((vertex) => owners[vertex]) ?? owners;
}

/** The tetrahedra at a process's vertices, ascending. One without a vertex holds the first. */
export function heldCells({ mesh }: Domain, owners: Uint32Array, rank: number): Uint32Array {
  const { tetrahedra } = mesh;
  const cells = new Uint32Array(tetrahedronCount(mesh));
  let count = 0;
  for (let at = 0; at < tetrahedra.length; at += 4) {
    const isHeld = owners[tetrahedra[at]] === rank || owners[tetrahedra[at + 1]] === rank ||
      owners[tetrahedra[at + 2]] === rank || owners[tetrahedra[at + 3]] === rank;
    if (!isHeld) continue;
    cells[count] = at / 4;
    count++;
  }
  return cells.slice(0, Math.max(1, count));
}
