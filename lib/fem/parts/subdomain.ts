/** Some tetrahedra of a domain, as a domain of their own. */
import { selectCells } from "../../mesh/cutting.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { periodicityOf } from "../../mesh/periodic/periodicity.ts";
import { buildTopology } from "../../mesh/topology.ts";
import type { Conduction, Domain, WeightedEdges } from "../domain.ts";
import type { CellFactors } from "../sleeve.ts";
import type { Numbers } from "../space_part.ts";

export const NOT_HELD = -1;

/** The place of a number in one of those lists, or `NOT_HELD`. */
export function placeIn(list: Uint32Array, number: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (list[middle] < number) low = middle + 1;
    else high = middle;
  }
  return list[low] === number ? low : NOT_HELD;
}

/** The places of those of the numbers that the list has. */
export function placesIn(list: Uint32Array, numbers: Uint32Array): Uint32Array {
  const places = Int32Array.from(numbers, (number) => placeIn(list, number));
  return new Uint32Array(places.filter((place) => place !== NOT_HELD));
}

/** The same for edges that keep their weights. */
export function edgesIn(list: Uint32Array, { edges, weights }: WeightedEdges): WeightedEdges {
  const isHeld = (_: number, k: number) => placeIn(list, edges[k]) !== NOT_HELD;
  return { edges: placesIn(list, edges), weights: weights.filter(isHeld) };
}

function submesh(whole: Mesh, cells: Uint32Array): { mesh: Mesh; vertices: Uint32Array } {
  const selected = selectCells(whole, cells);
  const isHeld = new Uint8Array(whole.points.length / 3);
  for (const vertex of selected.tetrahedra) isHeld[vertex] = 1;
  const placeOf = new Uint32Array(isHeld.length);
  const vertices = placeOf.map((_, vertex) => vertex).filter((vertex) => isHeld[vertex]);
  const points = new Float64Array(3 * vertices.length);
  vertices.forEach((vertex, place) => {
    placeOf[vertex] = place;
    points.set(whole.points.subarray(3 * vertex, 3 * vertex + 3), 3 * place);
  });
  const tetrahedra = selected.tetrahedra.map((vertex) => placeOf[vertex]);
  const mesh = { ...selected, points, tetrahedra, triangles: new Uint32Array(0), groups: [] };
  return { mesh, vertices };
}

/** `own` [cells × some] and `whole` list the edges, or the faces, of each tetrahedron. */
function wholeNumbers(cells: Uint32Array, count: number, own: Uint32Array, whole: Uint32Array) {
  const perCell = own.length / cells.length;
  const numbers = new Uint32Array(count);
  for (let at = 0; at < own.length; at++) {
    numbers[own[at]] = whole[perCell * cells[Math.floor(at / perCell)] + at % perCell];
  }
  return numbers;
}

/** `cells` ascend. A face at which the domain is cut has no boundary condition. */
export function subdomainOf(whole: Domain, cells: Uint32Array): Numbers & { domain: Domain } {
  const { mesh, vertices } = submesh(whole.mesh, cells);
  const topology = buildTopology(mesh);
  const { cellEdges, cellFaces } = whole.topology;
  const edges = wholeNumbers(cells, topology.edges.length / 2, topology.cellEdges, cellEdges);
  const faces = wholeNumbers(cells, topology.faces.length / 3, topology.cellFaces, cellFaces);
  const twinOf = whole.periodic &&
    Int32Array.from(faces, (face) => placeIn(faces, whole.periodic!.twinOf[face]));
  const heldPart = (place: Conduction["place"]) => {
    if ("faces" in place) return { faces: placesIn(faces, place.faces) };
    return "edges" in place ? { ...place, ...edgesIn(edges, place) } : place;
  };
  const onCells = (values: Float64Array) => Float64Array.from(cells, (cell) => values[cell]);
  const heldFactors = ({ mass, stiffness }: CellFactors) => (
    { mass: onCells(mass), stiffness: onCells(stiffness) }
  );
  const { sleeve } = whole;
  // Every key is named, so that a new one cannot slip through in the whole's numbering.
  const domain = {
    mesh,
    topology,
    materials: whole.materials,
    materialOf: cells.map((cell) => whole.materialOf[cell]),
    faceKinds: Uint8Array.from(faces, (face) => whole.faceKinds[face]),
    conductions: whole.conductions?.map(({ place, admittance }) => ({
      place: heldPart(place),
      admittance,
    })),
    layer: whole.layer,
    periodic: twinOf && periodicityOf(mesh, topology, twinOf),
    atSharpEdge: whole.atSharpEdge && Uint8Array.from(cells, (cell) => whole.atSharpEdge![cell]),
    fittedFactors: whole.fittedFactors && heldFactors(whole.fittedFactors),
    pecEdges: whole.pecEdges && placesIn(edges, whole.pecEdges),
    sleeve: sleeve && {
      corners: Uint8Array.from(cells, (cell) => sleeve.corners[cell]),
      factors: heldFactors(sleeve.factors),
    },
    cutOut: whole.cutOut,
    whole,
  } satisfies Record<keyof Domain, unknown>;
  return { domain, cells, vertices, edges, faces };
}
