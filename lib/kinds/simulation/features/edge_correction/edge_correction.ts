/** The correction of the field's energy at the free edges of conducting sheets. */
import { z } from "zod";
import { withFaces } from "../../../../fem/face_kinds.ts";
import { cellsAtSharpEdges } from "../../../../fem/sharp_edges.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Feature } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import type { PortsCase } from "../ports/network.ts";
import { facesOfPorts } from "../ports/read_ports.ts";

const keys = {
  edge_correction: z.boolean().optional().describe(
    "Corrects the field's energy at the [edges of conducting sheets](geometry.md#sharp-edges).",
  ),
};

/** Gives the number of cells that are corrected. */
function read({ ports = [] }: CoreCase & Partial<PortsCase>, model: Model): number {
  // The ports are read later, since their modes need the correction. An edge at a port is not free.
  const withPorts = withFaces(model.domain, "port", facesOfPorts(ports, model).flat());
  const atSharpEdge = cellsAtSharpEdges(withPorts);
  model.domain = { ...model.domain, atSharpEdge };
  return atSharpEdge.reduce((count, mark) => count + mark, 0);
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
} satisfies Feature<CoreCase & Partial<PortsCase>, number>;
