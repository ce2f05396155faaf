/** The correction of the field's energy at the free edges of conducting sheets. */
import { z } from "zod";
import type { Domain } from "../../../../fem/domain.ts";
import { withFaces } from "../../../../fem/face_kinds.ts";
import { cellsAtSharpEdges, sharpEdges } from "../../../../fem/sharp_edges.ts";
import { verticesOfEdge, verticesOfFaces } from "../../../../fem/simplices.ts";
import { calibrateEdges } from "../../../../physics/edges/calibration.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Feature } from "../../core/feature.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import type { PortsCase } from "../ports/network.ts";
import { facesOfPorts } from "../ports/read_ports.ts";

const choice = z.union([z.boolean(), z.literal("fitted")]);

const keys = {
  edge_correction: choice.optional().describe(
    "Corrects the field's energy at the [edges of conducting sheets](geometry.md#sharp-edges).",
  ),
};

type EdgesCase = CaseWith<typeof keys> & Partial<PortsCase>;

/** The number of cells that are corrected, and whether their factors are fitted to them. */
type Corrected = { cells: number; isFitted: boolean };

/** `true` keeps the constant factors only in cases that releases without the fit could run. */
function wantsFit(spec: EdgesCase, domain: Domain, edges: number[], portFaces: number[][]) {
  if (spec.edge_correction !== true || "shapes" in spec.mesh) return true;
  const ofWaves = portFaces.filter((_, port) => "wave" in spec.ports![port]).flat();
  const onWaves = new Set(verticesOfFaces(domain, ofWaves));
  return edges.some((edge) => verticesOfEdge(domain, edge).some((end) => onWaves.has(end)));
}

function read(spec: EdgesCase, model: Model): Corrected {
  // The ports are read later, since their modes need the correction. An edge at a port is not free.
  const portFaces = facesOfPorts(spec.ports ?? [], model);
  const domain = withFaces(model.domain, "port", portFaces.flat());
  const edges = sharpEdges(domain);
  const isFitted = wantsFit(spec, domain, edges, portFaces);
  const atSharpEdge = cellsAtSharpEdges(domain, edges);
  const fittedFactors = isFitted ? calibrateEdges(domain, edges) : undefined;
  model.domain = { ...model.domain, atSharpEdge, fittedFactors };
  return { cells: atSharpEdge.reduce((count, mark) => count + mark, 0), isFitted };
}

export const edgeCorrection = {
  keys,
  key: "edge_correction",
  read,
  advise({ cells }, { warn }) {
    const message = "no conducting sheet has a free edge, so nothing is corrected. The edges of " +
      "solid conductors need a fine mesh instead.";
    if (cells === 0) warn(["edge_correction"], message);
  },
  forecast: ({ cells, isFitted }) => ({
    lines: cells
      ? [`edge correction: ${isFitted ? "fitted to " : ""}${formatCount(cells)} cells`]
      : [],
  }),
  report: {
    present: () => ({
      facts: { Element: ["The energy is corrected at the edges of conducting sheets"] },
    }),
  },
} satisfies Feature<EdgesCase, Corrected>;
