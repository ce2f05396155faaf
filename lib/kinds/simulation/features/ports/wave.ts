/** Reads a wave port: checks its faces, finds its mode, and says what that mode is. */
import { z } from "zod";
import { tripleSchema } from "../../../../case/shared_schema.ts";
import { isInnerFace, verticesOfFaces } from "../../../../fem/simplices.ts";
import { isPositiveDefinite } from "../../../../fem/tensor.ts";
import { dot } from "../../../../linalg/dense.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import {
  type ListedMode,
  listModes,
  meanField,
  usualMode,
} from "../../../../physics/ports/guide/catalogue.ts";
import {
  type CrossSection,
  crossSectionOf,
} from "../../../../physics/ports/guide/cross_section.ts";
import { frozenMaterial, wallsOfModes } from "../../../../physics/ports/guide/filling.ts";
import { Guide } from "../../../../physics/ports/guide/guide.ts";
import { fitPlane } from "../../../../physics/ports/guide/plane.ts";
import { ModalLine } from "../../../../physics/ports/modal_line.ts";
import { wavePortOf } from "../../../../physics/ports/wave_port.ts";
import { groupName } from "../../core/keys.ts";
import { type PortContext, portKeys, type ReadPort } from "./port_kind.ts";
import { describeWavePort, formatDirection, formatOmega, waveWarnings } from "./wave_wording.ts";

const MOST_MODES = 12;
/** A port is flat if it stays within this share of its diameter of a plane. */
const FLAT = 1e-4;
/** A mode has a polarization if its mean field is this large, and within about 8° of it. */
const LEAST_MEAN_FIELD = 0.05;
const ALIGNED = 0.99;

export const wavePortSchema = z.strictObject({
  wave: groupName.describe("A wave port's flat boundary group."),
  mode: z.int().min(1).max(MOST_MODES).optional().describe(
    "Which [mode](sources.md#choosing-the-mode), from 1: TEM modes from the slowest, then the " +
      "others by rising cut-off. The usual one unless given.",
  ),
  polarization: tripleSchema.optional().describe(
    "The direction of the mode's mean E: it picks among degenerate modes, and sets the sign.",
  ),
  ...portKeys,
});
export type WavePortSpec = z.infer<typeof wavePortSchema>;

function readCrossSection(spec: WavePortSpec, context: PortContext, omega: number): CrossSection {
  const { model, path, faces: [faces], domain } = context;
  const refuse = (message: string) => model.refuse([...path, "wave"], `"${spec.wave}" ${message}`);
  if (faces.length === 0) throw refuse("has no faces outside conductors. Name the guide's end.");
  const inside = faces.filter((face) => isInnerFace(domain, face)).length;
  if (inside > 0) {
    throw refuse(
      `has ${inside} of its ${faces.length} faces inside the mesh, but a wave port lies on the ` +
        "boundary. End the mesh at the port, or use a lumped port there.",
    );
  }
  const { periodic } = domain;
  const rim = new Set(verticesOfFaces(domain, faces));
  if (periodic?.vertexClass.some((first, v) => first !== v && (rim.has(v) || rim.has(first)))) {
    throw refuse(
      "touches periodic faces, across which a port's modes are not found. Use a lumped port, or " +
        'a "plane_wave" in place of the ports.',
    );
  }
  const { warp, diameter, isOneSided } = fitPlane(domain, faces);
  const mend = "Give the port one plane end of the guide, and each other end a group of its own.";
  if (warp > FLAT * diameter) {
    const distance = model.show.length(warp, 2);
    throw refuse(`is not flat: it lies up to ${distance} off its mean plane. ${mend}`);
  }
  if (!isOneSided) throw refuse(`has the mesh on both of its sides. ${mend}`);
  return crossSectionOf(domain, faces, wallsOfModes(domain, omega));
}

function readGuide(spec: WavePortSpec, context: PortContext, omega: number): Guide {
  const { model, path, domain, band } = context;
  const section = readCrossSection(spec, context, omega);
  const materials = domain.materials.map((_, index) => frozenMaterial(domain, index, omega));
  const guide = new Guide(section, materials);
  for (const at of [omega, ...band.map((frequency) => 2 * Math.PI * frequency)]) {
    const media = guide.filling.map((index) => frozenMaterial(domain, index, at));
    if (media.every(({ epsilon }) => isPositiveDefinite(epsilon))) continue;
    throw model.refuse(
      [...path, "wave"],
      `a material at the port has no positive permittivity at ${formatOmega(at, model)}, so ` +
        "its modes cannot be found. Lead the guide to the port through a plain dielectric.",
    );
  }
  return guide;
}

function checkPolarization(guide: Guide, mode: ListedMode, wanted: Vector3, context: PortContext) {
  const mean = meanField(guide, mode);
  const size = Math.hypot(...mean);
  if (size > LEAST_MEAN_FIELD && dot(mean, wanted) > ALIGNED * size * Math.hypot(...wanted)) return;
  const found = size > LEAST_MEAN_FIELD
    ? `has its mean field along ${formatDirection(mean)}`
    : "has no mean field";
  throw context.model.refuse(
    [...context.path, "polarization"],
    `this ${mode.family} mode ${found}, and none that is degenerate with it lies along ` +
      `(${wanted.join(", ")}). Leave "polarization" out, or choose another mode with "mode".`,
  );
}

/** The guide's first modes, and the place among them of the one that the port asks for. */
function chooseMode(guide: Guide, spec: WavePortSpec, context: PortContext) {
  const { model, path } = context;
  const { mode: number = 1, polarization } = spec;
  const { normal } = guide.section.plane;
  const across = polarization && Math.abs(dot(polarization, normal)) / Math.hypot(...polarization);
  if (across !== undefined && !(across < 0.1)) {
    throw model.refuse(
      [...path, "polarization"],
      `expected a direction in the port's plane, whose normal is ${formatDirection(normal)}.`,
    );
  }
  const list = listModes(guide, number + 1, polarization);
  if (list.length <= number) {
    throw model.refuseCoarse(
      [...path, "wave"],
      `"${spec.wave}" has too few triangles to hold mode ${number}. Refine the mesh there.`,
    );
  }
  const named = spec.mode ? number - 1 : usualMode(guide, list);
  // The first of degenerate modes is the one along the polarization.
  const place = polarization ? list[named].peers[0] : named;
  if (polarization) checkPolarization(guide, list[place], polarization, context);
  return { list, place };
}

export function readWavePort(spec: WavePortSpec, context: PortContext): ReadPort {
  const { model, path, band } = context;
  const [lowest, highest] = band.map((frequency) => 2 * Math.PI * frequency);
  const frozenAt = (lowest + highest) / 2;
  const guide = readGuide(spec, context, frozenAt);
  const { list, place } = chooseMode(guide, spec, context);
  const line = new ModalLine(guide, list, { place, highest, frozenAt });
  if (highest <= line.cutOff()) {
    throw model.refuse(
      [...path, "wave"],
      `the band ends at ${formatOmega(highest, model)}, below the cut-off of this port's mode ` +
        `at ${formatOmega(line.cutOff(), model)}, so no wave passes. Raise "frequencies", or ` +
        "check the mesh's unit, and that a line's conductors reach the port and are not shorted.",
    );
  }
  const port = wavePortOf(line, band, spec.excite);
  const isPolarized = spec.polarization !== undefined;
  const echo = spec.excite ? 0 : port.reflection;
  const facts = { line, list, lowest, highest, model, isPolarized, echo };
  for (const warning of waveWarnings(facts)) model.warn(path, warning);
  return { port, description: describeWavePort(facts) };
}
