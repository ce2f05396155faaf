/** The correction of the field's energy at the free edges of conducting sheets. */
import { z } from "zod";
import { cellsAtSharpEdges } from "../../../../fem/sharp_edges.ts";
import { verticesOfCells, verticesOfFaces } from "../../../../fem/simplices.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import { type Feature, stateOf } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { ports } from "../ports/ports.ts";

const keys = {
  edge_correction: z.boolean().optional().describe(
    "Corrects the field's energy at the [edges of conducting sheets](geometry.md#sharp-edges).",
  ),
};

/** Gives the number of cells that are corrected. */
function read(_: CoreCase, model: Model): number {
  const atSharpEdge = cellsAtSharpEdges(model.domain);
  model.domain = { ...model.domain, atSharpEdge };
  const cells = [...atSharpEdge.keys().filter((cell) => atSharpEdge[cell])];
  const corrected = new Set(verticesOfCells(model.domain, cells));
  // A port's mode is that of the plain cross-section, which the corrected line would not match.
  for (const [i, { spec, faces }] of stateOf(model, ports)?.ports.entries() ?? []) {
    const vertices = "wave" in spec ? [...verticesOfFaces(model.domain, faces)] : [];
    if (!vertices.some((vertex) => corrected.has(vertex))) continue;
    const message = `a sheet's edge reaches the wave port ${i + 1}, whose mode is found without ` +
      "the correction. Use a lumped port there, or remove this key.";
    throw model.refuse(["edge_correction"], message);
  }
  return cells.length;
}

export const edgeCorrection = {
  keys,
  key: "edge_correction",
  read,
  advise(cells, { warn }) {
    const message = "no conducting sheet has a free edge, so nothing is corrected. The edges of " +
      "solid conductors need a fine mesh instead.";
    if (cells === 0) warn(["edge_correction"], message);
  },
  forecast: (cells) => ({ lines: cells ? [`edge correction: ${formatCount(cells)} cells`] : [] }),
  report: {
    present: () => ({
      facts: { Element: ["The energy is corrected at the edges of conducting sheets"] },
    }),
  },
} satisfies Feature<CoreCase, number>;
