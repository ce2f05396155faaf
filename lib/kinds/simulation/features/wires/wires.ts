/** Thin wires: it holds the perfect ones at E = 0, and gives all their radii by a sleeve of cells. */
import { z } from "zod";
import { curvesNamed } from "../../../../case/binding.ts";
import { sleeveCells } from "../../../../fem/sleeve.ts";
import type { Curve, Mesh } from "../../../../mesh/mesh.ts";
import { Calibration } from "../../../../physics/wires/calibration.ts";
import { lengthOf } from "../../../../physics/wires/wire.ts";
import { Wiring } from "../../../../physics/wires/wiring.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Feature } from "../../core/feature.ts";
import { type CaseWith, quantity } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import {
  adviseOnCoarseCells,
  adviseOnCoils,
  adviseOnGaps,
  adviseOnLoads,
  adviseOnNeighbours,
  checkThickness,
} from "./advice.ts";
import { checkConditions, checkPlaces } from "./checks.ts";
import { type NamedWire, wiresOf } from "./named_wires.ts";

const keys = {
  wire_radii: z.record(z.string(), quantity).optional()
    .describe("Makes wires of a mesh file's curve groups. In the mesh's unit."),
};
type WiresCase = CaseWith<typeof keys>;

async function reshape({ wire_radii }: WiresCase, reader: Reader, mesh: Mesh): Promise<Mesh> {
  if (!wire_radii) return mesh;
  const radii = new Map<Curve, number>();
  for (const [key, given] of Object.entries(wire_radii)) {
    const path = ["wire_radii", key];
    const radius = await reader.read.length(path, given);
    if (radius <= 0) throw reader.refuse(path, `expected a radius above 0, found ${given}.`);
    for (const curve of curvesNamed(reader.source, path, mesh, key)) {
      if (curve.radius || radii.has(curve)) {
        throw reader.refuse(path, "this wire has a radius already. Remove this entry.");
      }
      radii.set(curve, radius);
    }
  }
  return { ...mesh, curves: mesh.curves?.map((curve) => ({ radius: radii.get(curve), ...curve })) };
}

function read({ wire_radii = {} }: WiresCase, model: Model): NamedWire[] {
  const wires = wiresOf(model);
  const { domain } = model;
  const used = new Set(
    wires.flatMap(({ name }) => curvesNamed(model.source, [], domain.mesh, name)),
  );
  for (const key of Object.keys(wire_radii)) {
    if (curvesNamed(model.source, [], domain.mesh, key).some((curve) => used.has(curve))) continue;
    const mend = 'If it is metal, name it in "boundaries".';
    model.warn(["wire_radii", key], `no boundary or port names it, so it is no conductor. ${mend}`);
  }
  if (wires.length === 0) return wires;
  checkConditions(wires, model);
  const byEdge = new Map(wires.flatMap(({ pieces }) => pieces.map((piece) => [piece.edge, piece])));
  const wiring = new Wiring(domain, [...byEdge.values()]);
  checkPlaces(wires, wiring, model);
  checkThickness(wires, model);

  const calibration = new Calibration(domain, wiring);
  const perfect = wires.flatMap(({ pieces, condition }) => condition === "pec" ? pieces : []);
  const pecEdges = Uint32Array.from(perfect, ({ edge }) => edge);
  model.domain = { ...domain, pecEdges, sleeve: calibration.sleeve };
  for (const { port } of wires) {
    if (port) port.strayCapacitance = calibration.strayCapacitance(port.pieces);
  }
  adviseOnLoads(wires, calibration, model);
  return wires;
}

export const wires = {
  keys,
  reshape,
  read,
  advise(own, model) {
    if (own.length === 0) return;
    adviseOnCoarseCells(own, model);
    adviseOnCoils(own, model);
    adviseOnGaps(own, model);
    adviseOnNeighbours(own, model);
  },
  forecast(own, { model: { domain, show } }) {
    const pieces = own.flatMap((wire) => wire.pieces);
    const cells = formatCount(sleeveCells(domain.sleeve).length);
    const line =
      `wires: ${show.length(lengthOf(pieces))} on ${formatCount(pieces.length)} edges, ` +
      `in ${cells} corrected cells`;
    return { lines: pieces.length > 0 ? [line] : [] };
  },
} satisfies Feature<WiresCase, NamedWire[]>;
