import { InputError } from "../../base/errors.ts";
import { narrowed } from "../../base/text.ts";
import type { Mesh } from "../mesh.ts";
import { collectCells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { withCurvedEdges } from "./curved_edges.ts";
import { collectCurves, collectPointGroups } from "./curves.ts";
import { locatedTopology, refuseFlatCells, warnOfUnsharedFaces } from "./geometry_checks.ts";
import { collectGroups, collectSurfaces, collectTriangles } from "./groups.ts";
import { Nodes } from "./nodes.ts";
import { Scanner } from "./scanner.ts";
import { readSections } from "./sections.ts";

/** The largest mesh file that is read. */
export const MAX_GMSH_BYTES = 1e9;

/** Refuses a file past `MAX_GMSH_BYTES`. Call it with the file's size before loading the file. */
export function checkGmshSize(byteLength: number, fileName: string): void {
  if (byteLength <= MAX_GMSH_BYTES) return;
  throw new InputError(
    `${fileName}: the file has ${Math.ceil(byteLength / 1e6)} MB, but the limit is ` +
      `${MAX_GMSH_BYTES / 1e6} MB. Save it in binary, at order 2 or less and without views, ` +
      "or mesh more coarsely.",
  );
}

function refuseWithoutTetrahedra({ scanner, triangles, quadrangleCount }: Contents): never {
  const surfaceCells = triangles.tags.length + quadrangleCount;
  const finding = surfaceCells > 0
    ? `this is a 2D mesh, with ${surfaceCells} surface elements and no tetrahedra`
    : "the mesh has no tetrahedra";
  throw new InputError(
    `${scanner.fileName}: ${finding}. Mesh a volume with gmsh -3. If the geometry has physical ` +
      "groups, add a Physical Volume: Gmsh then saves only what is in a group.",
  );
}

export interface ReadOptions {
  /** If false, tetrahedra of a higher order are read by their corners alone. */
  curved?: boolean;
}

/**
 * Reads a Gmsh mesh of format 2.2 or 4.1, ASCII or binary. Throws an `InputError` for a file that
 * cannot be used. `fileName` serves the messages only; each warning starts with it.
 */
export function readGmsh(
  bytes: Uint8Array,
  fileName: string,
  { curved = true }: ReadOptions = {},
): { mesh: Mesh; warnings: string[] } {
  checkGmshSize(bytes.length, fileName);
  const contents = readSections(new Scanner(narrowed(bytes), fileName));
  if (contents.tetrahedra.tags.length === 0) refuseWithoutTetrahedra(contents);

  const nodes = new Nodes(contents);
  const cells = collectCells(contents, nodes);
  refuseFlatCells(contents, cells);
  const topology = locatedTopology(contents, cells);
  const mesh = curved ? withCurvedEdges(contents, nodes, cells, topology) : cells.mesh;
  warnOfUnsharedFaces(contents, cells, topology);

  const { triangles, triangleOf } = collectTriangles(contents, nodes, cells.vertexOf, topology);
  const groups = [
    ...collectGroups(contents, contents.triangles, triangleOf),
    ...collectGroups(contents, contents.tetrahedra, cells.cellOf),
  ];
  const curves = collectCurves(contents, nodes, cells.vertexOf, topology);
  const pointGroups = collectPointGroups(contents);
  const triangleSurfaces = collectSurfaces(contents, triangleOf, triangles.length / 3);
  return {
    mesh: { ...mesh, triangles, triangleSurfaces, groups, curves, pointGroups },
    warnings: contents.warnings,
  };
}
