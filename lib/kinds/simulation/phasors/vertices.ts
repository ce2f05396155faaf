/** The vertices of the things in a case. */
import type { Domain } from "../../../fem/domain.ts";
import { verticesOfCell, verticesOfFace } from "../plane_wave/bodies.ts";
import type { Source } from "../sources.ts";

function* chain(items: Iterable<number>, verticesOfOne: (item: number) => Iterable<number>) {
  for (const item of items) yield* verticesOfOne(item);
}

export const verticesOfCells = (domain: Domain, cells: Iterable<number>) =>
  chain(cells, (cell) => verticesOfCell(domain, cell));

export const verticesOfFaces = (domain: Domain, faces: Iterable<number>) =>
  chain(faces, (face) => verticesOfFace(domain, face));

/** Those of the simplices on which a source's loads act. */
export function verticesOfSource(domain: Domain, source: Source): Iterable<number> {
  if ("wave" in source) {
    const { isTotal } = source.wave;
    return verticesOfCells(domain, isTotal.keys().filter((cell) => isTotal[cell]));
  }
  if ("locations" in source) {
    return verticesOfCells(
      domain,
      source.locations.map(({ cell }) => cell),
    );
  }
  const { volume, surface, line } = source.form;
  const { edges } = domain.topology;
  if (line) return chain(line.edges, (edge) => edges.subarray(2 * edge, 2 * edge + 2));
  if (surface) return verticesOfFaces(domain, surface.faces);
  return verticesOfCells(domain, volume?.cells ?? domain.materialOf.keys());
}

/** The faces of the ports and the impedance sheets. */
export function sheetFaces({ conductions = [] }: Domain): Set<number> {
  return new Set(conductions.flatMap(({ place }) => "faces" in place ? [...place.faces] : []));
}
