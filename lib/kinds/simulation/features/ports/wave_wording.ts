/** What a user is told about a wave port's mode. */
import { rounded } from "../../../../base/display.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import { AXES } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { type ListedMode, meanField } from "../../../../physics/ports/guide/catalogue.ts";
import { pairOf } from "../../../../physics/ports/guide/cross_section.ts";
import type { ModalLine } from "../../../../physics/ports/modal_line.ts";
import { copiesOf, impedanceFactor, mirrorsOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent } from "../../core/wording.ts";
import type { WavePortSpec } from "./wave_keys.ts";

export interface WaveFacts {
  line: ModalLine;
  /** All on its face, its own among them. */
  lines: readonly ModalLine[];
  spec: WavePortSpec;
  model: Model;
  /** Whether an electric mirror cuts it. */
  isHalved: boolean;
  /** What the port reflects, as far as that cannot be taken out of S. */
  echo: number;
  /** About the share of its power that absorbing walls round it take. */
  drain: number;
}

/** A smaller mean field, as in a coax, has no direction worth naming. */
const CLEAR_MEAN_FIELD = 0.3;
/** Above these, S shows it at about 1e-2, 1e-3 and 1e-3. */
const MOST_IMBALANCE = 0.02;
const MOST_TILT = 0.01;
const MOST_INTERPOLATION_ERROR = 2e-3;

/** The checks of S list a smaller echo after the run. */
const MOST_ECHO = 3e-3;
/** A uniform line then reflects about a quarter as much. */
const DRAIN = { told: 0.01, warned: 0.05 };

export function formatOmega(omega: number, { show }: Reader): string {
  return show.frequency(omega / (2 * Math.PI), 5);
}

export function formatDirection(vector: Vector3): string {
  return `(${vector.map((x) => Number((x / Math.hypot(...vector)).toFixed(2))).join(", ")})`;
}

const describeCutOff = ({ line, model }: WaveFacts, mode: ListedMode) =>
  `cut-off ${formatOmega(line.cutOff(mode), model)}`;

const describeDrain = ({ drain }: WaveFacts) =>
  `absorbing walls at its rim may take ${percent(drain)} of its power`;

/** A number at both ends of the band, as far as the mode propagates there. */
function overBand({ line }: WaveFacts, valueAt: (omega: number) => number) {
  const ends = [line.span.lowest, line.span.highest].filter((omega) => omega > line.cutOff());
  return [...new Set(ends.map((omega) => rounded(valueAt(omega), 4)))].join(" to ");
}

/** The first listed mode that no port on the face has, and that is not degenerate with one of theirs. */
function nextMode({ line, lines }: WaveFacts): ListedMode | undefined {
  // Sums of TEM modes stand for as many of those.
  const sums = lines.filter(({ choice }) => choice.potentials).length;
  const taken = lines.flatMap(({ mode, choice }) => choice.potentials ? [] : mode.peers);
  return line.list.find((_, place) => place >= sums && !taken.includes(place));
}

function directionOf({ line: { guide, mode, choice }, spec, model }: WaveFacts): Vector3 {
  const between = mirrorsOf(model.spec).find(({ kind }) => kind === "pec");
  if (spec.mode === "differential" && between) return spec.polarization ?? AXES[between.axis];
  if (spec.mode === "differential") return pairOf(guide.section, spec.polarization)!.direction;
  return choice.potentials ? [0, 0, 0] : meanField(guide, choice.inBand?.[0] ?? mode);
}

/** As "TE mode, E along (0, 1, 0), cut-off 6.5571 GHz, wave impedance 627.4 to 443.9 Ω". */
export function describeWavePort(facts: WaveFacts): string {
  const { line, spec, model } = facts;
  const { mode: { family }, choice: { place, inBand, potentials }, curve } = line;
  const isTem = family === "TEM";
  const mean = directionOf(facts);
  const factor = line.hasTerminals ? impedanceFactor(model.spec, facts.isHalved) : 1;
  const number = copiesOf(model.spec) > 1 ? Number(spec.mode) : place + 1;
  const impedance = overBand(
    facts,
    (omega) => factor * magnitude(line.at(omega).impedance) / model.scales.surfaceCurrent,
  );
  const index = (power: number) =>
    overBand(facts, (omega) => (line.at(omega).wavenumber.re / omega) ** power);
  const kind = typeof spec.mode === "string"
    ? spec.mode
    : `${curve.keepsShape ? "" : "quasi-"}${family}`;
  const parts = [
    `${kind} mode${number > 1 && !inBand && !potentials ? ` ${number}` : ""}`,
    Math.hypot(...mean) > CLEAR_MEAN_FIELD && `E along ${formatDirection(mean)}`,
    !isTem && (inBand ? `index ${index(1)}` : describeCutOff(facts, line.mode)),
    `${isTem ? "line" : "wave"} impedance ${impedance}${model.show.unit("Ω")}`,
    isTem && `effective ε ${index(2)}`,
    facts.drain > DRAIN.told && describeDrain(facts),
  ];
  return parts.filter(Boolean).join(", ");
}

function secondMode(facts: WaveFacts): string | undefined {
  const { line, spec, model } = facts;
  const { list, span: { lowest, highest }, choice, guide } = line;
  const other = nextMode(facts);
  if (!other || line.cutOff(other) >= highest) return undefined;
  const isTem = other.family === "TEM";
  const which = copiesOf(model.spec) > 1
    ? "the next that fits the mirrors"
    : `mode ${list.indexOf(other) + 1}`;
  const found = `a second mode propagates in the band: ${which}, ` +
    `${other.family}, ${
      isTem ? "no cut-off" : describeCutOff(facts, other)
    }. S leaves out the power that the device ` +
    "turns into it, and the port reflects some of that.";
  if (isTem && typeof spec.mode === "string" && facts.lines.length === 1) {
    return `${found} Add a port with the pair's other "mode" on this face.`;
  }
  if (isTem) {
    const check = choice.potentials ? "" : ', or check that "mode" is the one you want';
    return `${found} The port has ${guide.section.conductors.length} separate conductors: ` +
      `join the grounds in its plane${check}.`;
  }
  if (line.cutOff(other) <= Math.max(lowest, line.cutOff())) {
    return `${found} A lossy section before the port absorbs it.`;
  }
  const limit = formatOmega(line.cutOff(other), model);
  return `${found} End the band below ${limit}, or make the cross-section smaller.`;
}

function degenerateModes({ line, lines, spec }: WaveFacts): string | undefined {
  const { mode: { peers, family }, choice: { inBand, potentials } } = line;
  const count = (inBand ?? peers).length;
  const ports = lines.filter(({ choice }) => inBand ? choice.inBand : peers.includes(choice.place));
  if (spec.polarization || potentials || ports.length >= count) return undefined;
  const keys = family === "TEM" ? '"mode"' : '"polarization" or "mode"';
  return `a second mode propagates, since ${count} ${family} modes are degenerate. S has ` +
    `one of them, and leaves out the power in the rest. Choose it with ${keys}.`;
}

export function* waveWarnings(facts: WaveFacts): Generator<string> {
  const { line, spec, model, echo, drain } = facts;
  const { span: { lowest, highest }, curve: { keepsShape, error } } = line;
  if (lowest <= line.cutOff()) {
    yield `its mode does not propagate below the cut-off at ${formatOmega(line.cutOff(), model)}` +
      `, and the band starts at ${formatOmega(lowest, model)}. S there is that of decaying ` +
      `fields${keepsShape ? "" : ", from an extrapolated mode"}. Start the band above the ` +
      "cut-off.";
  }
  yield* [degenerateModes(facts), secondMode(facts)].filter((warning) => warning !== undefined);
  const imbalance = Math.max(line.at(lowest).imbalance, line.at(highest).imbalance);
  if (imbalance > MOST_IMBALANCE) {
    yield `the pair is not symmetric: the mutual impedance of its two modes is ${
      percent(imbalance)
    } ` +
      `of their own. So even a uniform line turns some of the ${spec.mode} wave into the other, ` +
      'and "shift" is approximate. The modes 1 and 2 do not mix.';
  }
  if (drain > DRAIN.warned) {
    yield `${describeDrain(facts)}, which S shows as the device's loss and mismatch. Move them ` +
      'further from the line, or make them "pec" or "pmc".';
  }
  const tilt = line.guide.tilt();
  if (tilt > MOST_TILT) {
    yield "its normal is no principal axis of a material there. The mode leaves out the coupling " +
      `of the two, ${percent(tilt)} of the tensor, and S may be off by as much. ` +
      "Turn the port, or lead the guide to it through an isotropic piece.";
  }
  if (!(error <= MOST_INTERPOLATION_ERROR)) {
    yield "its mode changes abruptly with frequency, as where two modes meet, and is known only " +
      `to ${rounded(error, 1)}. S may be off by as much. End the band lower.`;
  }
  if (!(echo <= MOST_ECHO)) {
    yield `it is not driven, and reflects up to ${rounded(echo, 2)} of its mode, so S may be ` +
      'off by as much. Remove its "excite", which takes the mismatch out of S, or keep the band ' +
      "further from the cut-off.";
  }
}
