/** The key `edge_correction`. */
import { groupFaces } from "../../case/binding.ts";
import type { Domain } from "../../fem/domain.ts";
import { cellsAtSharpEdges } from "../../fem/sharp_edges.ts";
import { verticesOfCells, verticesOfFaces } from "../../fem/simplices.ts";
import type { CaseReader } from "./reading.ts";
import type { SimulationCase } from "./schema.ts";

const KEY = ["edge_correction"];

/** A port's mode is that of the plain cross-section, which the corrected line would not match. */
function refuseWavePorts(spec: SimulationCase, read: CaseReader, domain: Domain): void {
  const cells = domain.atSharpEdge!.keys().filter((cell) => domain.atSharpEdge![cell]);
  const corrected = new Set(verticesOfCells(domain, cells));
  for (const [i, port] of (spec.ports ?? []).entries()) {
    if (!("wave" in port)) continue;
    const faces = groupFaces(read, domain.mesh, ["ports", i, "wave"], port.wave);
    if (![...verticesOfFaces(domain, faces)].some((vertex) => corrected.has(vertex))) continue;
    throw read.source.refuse(
      KEY,
      `a sheet's edge reaches the wave port ${i + 1}, whose mode is found without the ` +
        "correction. Use a lumped port there, or remove this key.",
    );
  }
}

/** `domain` has all of its sheets and ports. */
export function correctEdges(spec: SimulationCase, read: CaseReader, domain: Domain): Domain {
  if (!spec.edge_correction) return domain;
  if (spec.initial) {
    throw read.source.refuse(
      KEY,
      'an "initial" field is projected without the correction, so it would start wrong at the ' +
        "edges. Use a source, or remove this key.",
    );
  }
  const corrected = { ...domain, atSharpEdge: cellsAtSharpEdges(domain) };
  refuseWavePorts(spec, read, corrected);
  return corrected;
}
