/** What a user is told about a wave port's mode. */
import { rounded } from "../../../../base/display.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { type ListedMode, meanField } from "../../../../physics/ports/guide/catalogue.ts";
import type { ModalLine } from "../../../../physics/ports/modal_line.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent } from "../../core/wording.ts";

export interface WaveFacts {
  line: ModalLine;
  /** The guide's first modes, the line's among them. */
  list: readonly ListedMode[];
  /** The band, as angular frequencies. */
  lowest: number;
  highest: number;
  model: Model;
  /** Whether the case has chosen among degenerate modes. */
  isPolarized: boolean;
  /** What the port reflects, as far as that cannot be taken out of S. */
  echo: number;
}

/** A smaller mean field, as in a coax, has no direction worth naming. */
const CLEAR_MEAN_FIELD = 0.3;
/** Above these, the approximations of the mode show in S at about 1e-2, 1e-3 and 1e-3. */
const MOST_LOSS_TANGENT = 0.04;
const MOST_TILT = 0.01;
const MOST_INTERPOLATION_ERROR = 2e-3;

/** The checks of S list a smaller echo after the run. */
const MOST_ECHO = 3e-3;

export function formatOmega(omega: number, { show }: Reader): string {
  return show.frequency(omega / (2 * Math.PI), 5);
}

export function formatDirection(vector: Vector3): string {
  return `(${vector.map((x) => Number((x / Math.hypot(...vector)).toFixed(2))).join(", ")})`;
}

function describeCutOff({ line, model }: WaveFacts, mode: ListedMode): string {
  return mode.family === "TEM" ? "no cut-off" : `cut-off ${formatOmega(line.cutOff(mode), model)}`;
}

/** A number at both ends of the band, as far as the mode propagates there. */
function overBand({ line, lowest, highest }: WaveFacts, valueAt: (omega: number) => number) {
  const ends = [lowest, highest].filter((omega) => omega > line.cutOff());
  return [...new Set(ends.map((omega) => rounded(valueAt(omega), 4)))].join(" to ");
}

/** As "TE mode, E along (0, 1, 0), cut-off 6.5571 GHz, wave impedance 627.4 to 443.9 Ω; next …". */
export function describeWavePort(facts: WaveFacts): string {
  const { line, model } = facts;
  const { mode, guide } = line;
  const isTem = mode.family === "TEM";
  const mean = meanField(guide, mode);
  const impedance = overBand(
    facts,
    (omega) => line.at(omega).impedance / model.scales.surfaceCurrent,
  );
  const index = overBand(facts, (omega) => line.at(omega).squaredWavenumber / omega ** 2);
  const parts = [
    `${line.keepsShape ? "" : "quasi-"}${mode.family} mode`,
    mode !== facts.list[0] && `number ${facts.list.indexOf(mode) + 1}`,
    mode.peers.length > 1 && `one of ${mode.peers.length} degenerate ones`,
    Math.hypot(...mean) > CLEAR_MEAN_FIELD && `E along ${formatDirection(mean)}`,
    describeCutOff(facts, mode),
    `${isTem ? "line" : "wave"} impedance ${impedance}${model.show.unit("Ω")}`,
    isTem && `effective ε ${index}`,
  ];
  const next = facts.list[mode.peers.at(-1)! + 1];
  const after = next ? `; next mode ${next.family}, ${describeCutOff(facts, next)}` : "";
  return parts.filter(Boolean).join(", ") + after;
}

function secondMode(facts: WaveFacts): string | undefined {
  const { line, list, highest, model } = facts;
  const other = list.find((_, place) => !line.mode.peers.includes(place));
  if (!other || line.cutOff(other) >= highest) return undefined;
  const found = `a second mode propagates in the band: mode ${list.indexOf(other) + 1}, ` +
    `${other.family}, ${describeCutOff(facts, other)}. S leaves out the power that the device ` +
    "turns into it, and the port reflects some of that.";
  if (other.family === "TEM") {
    return `${found} The port has ${line.guide.section.conductors.length} separate conductors: ` +
      'join the grounds in its plane, or check that "mode" is the one you want.';
  }
  if (other.cutOff < line.mode.cutOff) return found;
  const limit = formatOmega(line.cutOff(other), model);
  return `${found} End the band below ${limit}, or make the cross-section smaller.`;
}

export function* waveWarnings(facts: WaveFacts): Generator<string> {
  const { line, lowest, highest, model, isPolarized, echo } = facts;
  const { peers, family } = line.mode;
  if (lowest <= line.cutOff()) {
    yield `its mode does not propagate below the cut-off at ${formatOmega(line.cutOff(), model)}` +
      `, and the band starts at ${formatOmega(lowest, model)}. S there is that of decaying ` +
      `fields${line.keepsShape ? "" : ", from an extrapolated mode"}. Start the band above the ` +
      "cut-off.";
  }
  if (peers.length > 1 && !isPolarized) {
    const choice = family === "TEM" ? '"mode"' : '"polarization" or "mode"';
    yield `a second mode propagates, since ${peers.length} ${family} modes are degenerate. S has ` +
      `one of them, and leaves out the power in the rest. Choose it with ${choice}.`;
  }
  const second = secondMode(facts);
  if (second) yield second;
  const lossTangent = Math.max(line.lossTangent(lowest), line.lossTangent(highest));
  if (lossTangent > MOST_LOSS_TANGENT) {
    yield `its mode sees a loss tangent of ${rounded(lossTangent, 2)}, but is computed without ` +
      `loss. S is referred to that mode, so a matched lossy line reflects about ` +
      `${rounded(Math.min(1, lossTangent / 4), 1)} or more. Lead it to the port through a ` +
      "lossless piece.";
  }
  const tilt = line.guide.tilt();
  if (tilt > MOST_TILT) {
    yield "its normal is no principal axis of a material there. The mode leaves out the coupling " +
      `of the two, ${percent(tilt)} of the tensor, and S may be off by as much. ` +
      "Turn the port, or lead the guide to it through an isotropic piece.";
  }
  if (!(line.error <= MOST_INTERPOLATION_ERROR)) {
    yield "its mode changes abruptly with frequency, as where two modes meet, and is known only " +
      `to ${rounded(line.error, 1)}. S may be off by as much. End the band lower.`;
  }
  if (!(echo <= MOST_ECHO)) {
    yield `it is not driven, and reflects up to ${rounded(echo, 2)} of its mode, so S may be ` +
      'off by as much. Remove its "excite", which takes the mismatch out of S, or keep the band ' +
      "further from the cut-off.";
  }
}
