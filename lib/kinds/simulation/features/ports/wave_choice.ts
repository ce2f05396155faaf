/** Which of a guide's waves a wave port means. */
import { sharedEdges, verticesOfEdge } from "../../../../fem/simplices.ts";
import { form } from "../../../../linalg/combinations.ts";
import { dot } from "../../../../linalg/dense.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import {
  type ListedMode,
  listModes,
  meanField,
  strongestModes,
  usualMode,
} from "../../../../physics/ports/guide/catalogue.ts";
import { pairOf, piecesOf } from "../../../../physics/ports/guide/cross_section.ts";
import type { Guide, Mode } from "../../../../physics/ports/guide/guide.ts";
import { fitPlane } from "../../../../physics/ports/guide/plane.ts";
import { isUniform } from "../../../../physics/ports/guide/uniform_modes.ts";
import type { Choice, Span } from "../../../../physics/ports/modal_line.ts";
import { type FaceContext, MOST_MODES, type WaveEntry } from "./wave_keys.ts";
import { formatDirection } from "./wave_wording.ts";

/** `count` is the most modes that a port on the face needs listed. */
export type ChoiceContext = FaceContext & { count: number; span: Span };

/** A mode has a polarization if its mean field is this large, and within about 8° of it. */
const LEAST_MEAN_FIELD = 0.05;
const ALIGNED = 0.99;
/** A mode lives in a piece of the port that has this share of it. */
const LEAST_SHARE = 0.01;

const cosine = (a: Vector3, b: Vector3) => dot(a, b) / Math.hypot(...a) / Math.hypot(...b);
const temCount = (list: readonly ListedMode[]) =>
  list.filter(({ family }) => family === "TEM").length;

function liesAlong(mean: Vector3, wanted: Vector3): boolean {
  return Math.hypot(...mean) > LEAST_MEAN_FIELD && cosine(mean, wanted) > ALIGNED;
}

function checkPolarization(
  mean: Vector3,
  name: string,
  { spec, path }: WaveEntry,
  { model }: ChoiceContext,
) {
  if (!spec.polarization || liesAlong(mean, spec.polarization)) return;
  const found = Math.hypot(...mean) > LEAST_MEAN_FIELD
    ? `has its mean field along ${formatDirection(mean)}`
    : "has no mean field";
  throw model.refuse(
    [...path, "polarization"],
    `this ${name} mode ${found}, and none that is degenerate with it lies along ` +
      `(${
        spec.polarization.join(", ")
      }). Leave "polarization" out, or choose another mode with "mode".`,
  );
}

function chooseOfPair(
  guide: Guide,
  list: ListedMode[],
  entry: WaveEntry,
  context: ChoiceContext,
): Choice {
  const { spec: { mode, polarization }, path } = entry;
  const { conductors } = guide.section;
  const pair = temCount(list) > 1 ? pairOf(guide.section, polarization) : undefined;
  if (!pair) {
    const found = temCount(list) > 1
      ? "no two of its conductors are clearly the smallest. Join the grounds in its plane"
      : `the port has ${conductors.length} in all. Check that both reach it, or leave "mode" out`;
    throw context.model.refuse(
      [...path, "mode"],
      `"${mode}" needs two conductors and a ground, but ${found}.`,
    );
  }
  const isCommon = mode === "common";
  checkPolarization(isCommon ? [0, 0, 0] : pair.direction, String(mode), entry, context);
  const differential = conductors.map((_, k) => k === pair.positive ? 0.5 : k < 2 ? -0.5 : 0);
  const common = conductors.map((_, k) => Number(k < 2));
  return { place: 0, potentials: isCommon ? [common, differential] : [differential, common] };
}

/**
 * A port that touches another has only a part of the line's cross-section, whose own modes mean
 * nothing. What reaches the other port is a ground, and the shortest of the rest is live.
 */
function chooseBesideOthers({ section }: Guide, { others }: ChoiceContext): Choice | undefined {
  const { domain, faces, wallEdges, conductors } = section;
  const border = [...sharedEdges(domain, faces, others).difference(wallEdges)];
  const vertices = new Set(border.flatMap((edge) => [...verticesOfEdge(domain, edge)]));
  const live = conductors.findIndex((conductor) => conductor.vertices.isDisjointFrom(vertices));
  if (border.length === 0 || live < 0) return undefined;
  return { place: 0, potentials: [conductors.map((_, k) => Number(k === live))] };
}

/** The mode with the greatest β in the band, unless that is the first at the cut-off too. */
function chooseStrongest(
  guide: Guide,
  list: ListedMode[],
  { spec }: WaveEntry,
  { span }: ChoiceContext,
): Choice | undefined {
  const { polarization } = spec;
  const omega = [span.frozenAt, span.highest].find((omega) => omega > list[0].cutOff);
  if (!omega) return undefined;
  const groups = strongestModes(guide, list[0], omega, polarization);
  const inBand = groups.find(([mode]) =>
    !polarization || liesAlong(meanField(guide, mode), polarization)
  );
  if (!inBand) return undefined;
  const product = (a: Mode, b: Mode) => form(guide.sheet, a.magnetic, b.magnetic);
  const [own] = inBand;
  const shares = list.map((mode) =>
    product(mode, own) ** 2 / product(mode, mode) / product(own, own)
  );
  return shares[0] > 0.5 ? undefined : { place: shares.indexOf(Math.max(...shares)), inBand };
}

/** Refuses to guess which of several guides the port is meant for. */
function checkPieces(guide: Guide, mode: Mode, { spec, path }: WaveEntry, context: ChoiceContext) {
  const { model, span: { highest } } = context;
  const { domain, faces } = guide.section;
  const pieces = piecesOf(guide.section);
  if (pieces.length === 1) return;
  const list = listModes(guide, MOST_MODES).slice(0, MOST_MODES);
  const firstIn = (piece: number[]) =>
    list.findIndex(({ electric }) => guide.shareOn(piece, electric) > LEAST_SHARE);
  // A piece that carries no wave in the band, as the inside of a tube may, does no harm.
  const isRival = (piece: number[]) =>
    guide.shareOn(piece, mode.electric) <= LEAST_SHARE && list.at(firstIn(piece))!.cutOff < highest;
  if (!pieces.some(isRival)) return;
  const named = pieces.flatMap((piece) => {
    const place = firstIn(piece);
    const { diameter } = fitPlane(domain, Uint32Array.from(piece, (triangle) => faces[triangle]));
    const size = model.show.length(diameter, 3);
    return place < 0
      ? []
      : `${place + 1} is the ${list[place].family} mode of the piece ${size} across`;
  });
  throw model.refuse(
    [...path, "wave"],
    `"${spec.wave}" falls into ${pieces.length} separate pieces, and each is a guide of its own. ` +
      `Give the port only the one that you mean, or choose with "mode": ${named.join("; ")}.`,
  );
}

/** The guide's first modes, and what the port asks for. */
export function chooseMode(guide: Guide, entry: WaveEntry, context: ChoiceContext) {
  const { spec: { wave, mode, polarization }, path } = entry;
  const { model, count } = context;
  const { normal } = guide.section.plane;
  if (polarization && !(Math.abs(cosine(polarization, normal)) < 0.1)) {
    throw model.refuse(
      [...path, "polarization"],
      `expected a direction in the port's plane, whose normal is ${formatDirection(normal)}.`,
    );
  }
  const list = listModes(guide, count + 1, polarization);
  if (list.length <= count) {
    throw model.refuseCoarse(
      [...path, "wave"],
      `"${wave}" has too few triangles to hold mode ${count}. Refine the mesh there.`,
    );
  }
  if (typeof mode === "string") return { list, choice: chooseOfPair(guide, list, entry, context) };

  const named = mode ? mode - 1 : usualMode(guide, list);
  // The first of degenerate modes is the one along the polarization.
  let choice: Choice = { place: polarization ? list[named].peers[0] : named };
  if (!mode && temCount(list) > 1 && !polarization) {
    choice = chooseBesideOthers(guide, context) ?? choice;
  }
  if (!mode && temCount(list) === 0 && !isUniform(guide)) {
    choice = chooseStrongest(guide, list, entry, context) ?? choice;
  }
  const own = choice.inBand?.[0] ?? list[choice.place];
  if (!mode) checkPieces(guide, own, entry, context);
  if (polarization) {
    checkPolarization(meanField(guide, own), list[choice.place].family, entry, context);
  }
  return { list, choice };
}
