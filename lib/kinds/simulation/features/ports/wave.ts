/** Reads the wave ports of a face: checks it, finds their modes, and says what those are. */
import { isInnerFace, verticesOfFaces } from "../../../../fem/simplices.ts";
import { isPositiveDefinite } from "../../../../fem/tensor.ts";
import { magnitude, multiply } from "../../../../linalg/complex.ts";
import { bilinear } from "../../../../linalg/complex_arrays.ts";
import { fittedLineError } from "../../../../physics/mesh_error/ranges.ts";
import { LostMode } from "../../../../physics/ports/guide/band_modes.ts";
import type { CrossSection } from "../../../../physics/ports/guide/cross_section.ts";
import { frozenMaterial, frozenSection } from "../../../../physics/ports/guide/filling.ts";
import { Guide } from "../../../../physics/ports/guide/guide.ts";
import { drainOf } from "../../../../physics/ports/guide/open_rim.ts";
import { fitPlane } from "../../../../physics/ports/guide/plane.ts";
import { ModalLine, type Span } from "../../../../physics/ports/modal_line.ts";
import { wavePortsOf } from "../../../../physics/ports/wave_port.ts";
import { mirrorsOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import type { PortContext, ReadPort } from "./port_kind.ts";
import { chooseMode } from "./wave_choice.ts";
import type { FaceContext, WaveEntry, WavePortSpec } from "./wave_keys.ts";
import { chooseMirroredMode, MirroredGuide } from "./wave_mirrors.ts";
import { describeWavePort, formatOmega, waveWarnings } from "./wave_wording.ts";

/** A port is flat if it stays within this share of its diameter of a plane. */
const FLAT = 1e-4;
/** Of ports on one face, no two may have more than this of each other's mode. */
const MOST_OVERLAP = 0.02;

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
  return frozenSection(domain, faces, omega);
}

function readGuide(spec: WavePortSpec, context: PortContext, omega: number): Guide {
  const { model, path, domain, band } = context;
  const section = readCrossSection(spec, context, omega);
  const materials = domain.materials.map((_, index) => frozenMaterial(domain, index, omega));
  const mirrors = mirrorsOf(model.spec);
  const guide = mirrors.length > 0
    ? new MirroredGuide(section, materials, mirrors)
    : new Guide(section, materials);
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

function readLine(guide: Guide, entry: WaveEntry, count: number, span: Span, context: FaceContext) {
  const { model } = context;
  const path = [...entry.path, "wave"];
  const choose = guide instanceof MirroredGuide ? chooseMirroredMode : chooseMode;
  const { list, choice } = choose(guide, entry, { ...context, count, span });
  try {
    const line = new ModalLine(guide, list, choice, span);
    if (span.highest > line.cutOff()) return line;
    throw model.refuse(
      path,
      `the band ends at ${
        formatOmega(span.highest, model)
      }, below the cut-off of this port's mode ` +
        `at ${formatOmega(line.cutOff(), model)}, so no wave passes. Raise "frequencies", or ` +
        "check the mesh's unit, and that a line's conductors reach the port and are not shorted.",
    );
  } catch (error) {
    if (!(error instanceof LostMode)) throw error;
    throw model.refuse(
      path,
      `its mode cannot be told from others near ${formatOmega(error.omega, model)}. Keep the ` +
        "band away from there, or lead the guide to the port through a plain, lossless piece.",
    );
  }
}

function refuseOverlap(lines: ModalLine[], entries: readonly WaveEntry[], model: Model): void {
  const states = lines.map((line) => line.at(line.span.highest));
  states.forEach(({ electric }, k) => {
    const other = states.slice(0, k).findIndex((state) =>
      magnitude(
        multiply(bilinear(electric, state.voltage), bilinear(state.electric, states[k].voltage)),
      ) > MOST_OVERLAP ** 2
    );
    if (other < 0) return;
    throw model.refuse(
      entries[k].path,
      `it shares its face with port ${
        entries[other].number
      }, and their modes are alike, in whole ` +
        'or in part. Give each its own "mode", or a "polarization" at a right angle to the other.',
    );
  });
}

/** Undefined unless it is a line whose edges are fitted. */
function errorOfLine(line: ModalLine): number | undefined {
  const { guide: { factors: { staticError } }, mode, span } = line;
  if (staticError === undefined || !line.hasTerminals) return undefined;
  const index = Math.sqrt(mode.squaredWavenumber / mode.squaredFrequency);
  const departures = [span.lowest, span.highest].map((omega) => {
    const { re, im } = line.at(omega).wavenumber;
    return Math.hypot(re / (index * omega) - 1, im / (index * omega));
  });
  return fittedLineError(staticError, Math.max(...departures));
}

/** The ports that lie on one face. */
export function readWavePorts(entries: readonly WaveEntry[], context: FaceContext): ReadPort[] {
  const { model, band } = context;
  const [lowest, highest] = band.map((frequency) => 2 * Math.PI * frequency);
  const span = { lowest, highest, frozenAt: (lowest + highest) / 2 };
  const guide = readGuide(entries[0].spec, context, span.frozenAt);
  const numbers = entries.map(({ spec: { mode } }) => typeof mode === "number" ? mode : 1);
  const count = Math.max(entries.length, ...numbers);
  const lines = entries.map((entry) => readLine(guide, entry, count, span, context));
  refuseOverlap(lines, entries, model);
  const ports = wavePortsOf(lines.map((line, k) => ({ line, isDriven: entries[k].spec.excite })));
  const isHalved = mirrorsOf(model.spec).some(({ kind }) => kind === "pec");
  return entries.map(({ spec, path }, k) => {
    const facts = {
      line: lines[k],
      lines,
      spec,
      model,
      isHalved,
      echo: spec.excite ? 0 : ports[k].reflection,
      drain: lines[k].hasTerminals ? drainOf(guide.section) : 0,
    };
    for (const warning of waveWarnings(facts)) model.warn(path, warning);
    const description = describeWavePort(facts);
    return { port: ports[k], description, isHalved, lineError: errorOfLine(lines[k]) };
  });
}
