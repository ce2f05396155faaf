/** PVTU, which joins the VTU files of a grid's pieces. */
import { arrayAttributes, type VtuGrid } from "./vtu.ts";
import { xmlAttribute } from "./xml.ts";

function declarations(tag: string, named: VtuGrid["pointData"] = {}, count: number): string[] {
  const arrays = Object.entries(named).map(([name, values]) =>
    `<PDataArray ${arrayAttributes(name, values, values.length / count)}/>`
  );
  return [`<${tag}>`, ...arrays, `</${tag}>`];
}

/** `sample` has cells, and the arrays that every piece has. `pieces` are files beside this one. */
export function formatPvtu(sample: VtuGrid, pieces: readonly string[]): string {
  const points = sample.points.length / 3;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="PUnstructuredGrid" version="1.0" header_type="UInt64">',
    '<PUnstructuredGrid GhostLevel="0">',
    ...declarations("PPoints", { Points: sample.points }, points),
    ...declarations("PPointData", sample.pointData, points),
    ...declarations("PCellData", sample.cellData, sample.cells.length / sample.nodesPerCell),
    ...pieces.map((piece) => `<Piece Source=${xmlAttribute(piece)}/>`),
    "</PUnstructuredGrid>",
    "</VTKFile>\n",
  ].join("\n");
}

/** The pieces in a text of `formatPvtu`, if their names needed no escaping. */
export function piecesOfPvtu(text: string): string[] {
  return [...text.matchAll(/<Piece Source="([\w.]+)"\/>/g)].map(([, piece]) => piece);
}
