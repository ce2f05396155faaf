/**
 * How easily the currents of some sheets get back to their starts through the conductors. Each edge
 * of those is taken as one resistor, which makes a uniform film of them whatever the cells' size.
 */
import type { Domain } from "../../fem/domain.ts";
import { conductorFaces } from "../../fem/face_kinds.ts";
import { verticesOfEdge } from "../../fem/simplices.ts";
import { conjugateGradients } from "../../linalg/conjugate_gradients.ts";
import { connected } from "../../linalg/connected.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { type LinearMap, plainVectors } from "../../linalg/vectors.ts";
import { edgesOfFace } from "../../mesh/topology.ts";
import type { SheetEdge } from "./sheet_edges.ts";

/** The resistance of an edge that gives a film of equilateral triangles 1 for a square. */
const EDGE_RESISTANCE = Math.sqrt(3);
const TOLERANCE = 1e-3;
const ROUNDING = 1e-9;

type Link = ArrayLike<number>;

/** currents · potentials on a network of unit resistors, in each piece of which they sum to zero. */
function dissipation(links: Link[], currents: Float64Array): number {
  const vectors = plainVectors(currents.length);
  const laplacian: LinearMap = (out, x) => {
    out.fill(0);
    for (const link of links) {
      const flow = x[link[0]] - x[link[1]];
      out[link[0]] += flow;
      out[link[1]] -= flow;
    }
  };
  const potentials = vectors.create();
  conjugateGradients(vectors, laplacian, (out, x) => out.set(x))(
    potentials,
    currents.slice(),
    TOLERANCE,
  );
  return dot(currents, potentials);
}

/**
 * Gives the resistance in squares that a unit current in each of some sheets meets, or Infinity if
 * they charge a conductor. A sheet is its two terminals: where its current starts, and where it ends.
 */
export function returnResistance(domain: Domain, terminals: SheetEdge[][]) {
  const edges = new Set(
    [...conductorFaces(domain)].flatMap((f) => edgesOfFace(domain.topology, f)),
  );
  const links: Link[] = [
    ...edges.values().map((edge) => verticesOfEdge(domain, edge)),
    ...terminals.flat().map(({ vertices }) => vertices),
  ];
  const conductors = connected(links, (link) => Array.from(link))
    .map((some) => [...new Set(some.flatMap((link) => Array.from(link)))]);
  return (sheets: SheetEdge[][][]): number => {
    const currents = new Float64Array(domain.mesh.points.length / 3);
    for (const [from, to] of sheets) {
      for (const [terminal, current] of [[from, -1], [to, 1]] as const) {
        const vertices = terminal.flatMap((edge) => edge.vertices);
        for (const vertex of vertices) currents[vertex] += current / vertices.length;
      }
    }
    const charges = conductors.map((vertices) => sum(vertices.map((vertex) => currents[vertex])));
    if (charges.some((charge) => Math.abs(charge) > ROUNDING)) return Infinity;
    return EDGE_RESISTANCE * dissipation(links, currents);
  };
}
