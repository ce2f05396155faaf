/**
 * A wave port that mirrors cut. Its "mode" is that of the whole cross-section, whose modes are those
 * of the meshed part with every choice of walls. The case's own walls must be that mode's.
 */
import type { Domain } from "../../../../fem/domain.ts";
import { withFaces } from "../../../../fem/face_kinds.ts";
import { faceCentre, sharedEdges } from "../../../../fem/simplices.ts";
import { scaled } from "../../../../linalg/combinations.ts";
import { dot, sum } from "../../../../linalg/dense.ts";
import { AXES, minus, moved, norm, unit } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { imagesIn, mirrorGroup, mirrorTest, reflected } from "../../../../mesh/mirrors.ts";
import type { PlaneField } from "../../../../physics/ports/guide/assembly.ts";
import {
  type ListedMode,
  listModes,
  strongestModes,
} from "../../../../physics/ports/guide/catalogue.ts";
import type { CrossSection } from "../../../../physics/ports/guide/cross_section.ts";
import { frozenSection } from "../../../../physics/ports/guide/filling.ts";
import { Guide, type Mode } from "../../../../physics/ports/guide/guide.ts";
import { planeCoordinates } from "../../../../physics/ports/guide/plane.ts";
import { isUniform } from "../../../../physics/ports/guide/uniform_modes.ts";
import {
  imageOfField,
  type Mirror,
  mirrorsOf,
  otherKind,
  showKinds,
  showMirror,
  whyUnfit,
} from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { type ChoiceContext, chooseMode } from "./wave_choice.ts";
import type { WaveEntry } from "./wave_keys.ts";

/** Of a cosine, and of directions that are typed with three digits. */
const SLACK = 3e-3;
/** Modes of different symmetry are degenerate if they are this close, relatively. */
const ALIKE = { ofTem: 1e-4, usual: 0.01, withPolarization: 0.03 };

/** It holds its modes against a field as the whole cross-section would, so they get the same signs. */
export class MirroredGuide extends Guide {
  constructor(section: CrossSection, materials: Domain["materials"], readonly mirrors: Mirror[]) {
    super(section, materials);
  }

  override cosines(field: PlaneField, modes: readonly Mode[]): number[] {
    const { domain, faces, plane } = this.section;
    const [u, v] = plane.axes;
    const axesOf = (some: Mirror[]) => some.map(({ axis }) => axis);
    const opposite = reflected(plane.centre, axesOf(this.mirrors));
    const whole = { ...plane, centre: moved(opposite, 1 / 2, minus(plane.centre, opposite)) };
    const inSpace = (origin: Vector3, [x, y]: readonly number[]) =>
      moved(moved(origin, x, u), y, v);
    const pulledBack = (point: Vector3) =>
      imagesIn(this.mirrors).map((some) => {
        const [x, y] = planeCoordinates(whole, reflected(point, axesOf(some)));
        return imageOfField(inSpace([0, 0, 0], field(x, y)), some);
      });
    const meanOf = (values: Vector3[]) =>
      values.reduce<Vector3>((mean, one) => moved(mean, 1 / values.length, one), [0, 0, 0]);
    const samples = Array.from(faces, (face) => pulledBack(faceCentre(domain, face)));
    const meanSquare = (values: Vector3[]) => sum(values.map((a) => dot(a, a))) / values.length;
    const share = Math.sqrt(meanSquare(samples.map(meanOf)) / meanSquare(samples.flat()));
    if (!(share > SLACK ** 2)) return modes.map(() => 0);
    const symmetric: PlaneField = (x, y) => {
      const value = meanOf(pulledBack(inSpace(plane.centre, [x, y])));
      return [dot(value, u), dot(value, v)];
    };
    return super.cosines(symmetric, modes).map((cosine) => share * cosine);
  }
}

const wallOf = ({ facesOfKey }: Model, { axis }: Mirror) => facesOfKey[mirrorGroup(axis)] ?? [];

/** The cross-section with other kinds of wall. */
function sectionWith(walls: Mirror[], { section }: Guide, { model, span }: ChoiceContext) {
  const domain = walls.reduce(
    (domain, wall) => withFaces(domain, wall.kind, wallOf(model, wall)),
    { ...section.domain, atSharpEdge: undefined },
  );
  return frozenSection(domain, section.faces, span.frozenAt);
}

/** The mirrors that do not cut a conductor, which therefore has an image beyond each. */
function mirrorsBeside({ domain, conductors }: CrossSection, conductor: number, all: Mirror[]) {
  const liesIn = mirrorTest(domain.mesh);
  const vertices = [...conductors[conductor]?.vertices ?? []];
  return all.filter(({ axis }) => !vertices.some((vertex) => liesIn(vertex, axis)));
}

/** Does the choosing for one port. */
class Chooser {
  readonly #mirrors: Mirror[];
  readonly #magnetic: Mirror[];

  constructor(readonly guide: Guide, readonly entry: WaveEntry, readonly context: ChoiceContext) {
    this.#mirrors = mirrorsOf(context.model.spec);
    this.#magnetic = this.#mirrors.map(({ axis }) => ({ axis, kind: "pmc" }));
  }

  #refuse(message: string): Error {
    return this.context.model.refuse(this.entry.path, message);
  }

  #require(walls: Mirror[], mode: string): void {
    const lacking = walls.filter(({ kind }, k) => kind !== this.#mirrors[k].kind);
    if (lacking.length === 0) return;
    throw this.#refuse(
      `${mode} has a field that ${showMirror(otherKind(lacking[0]))} forbids. Write ` +
        `${showKinds(lacking)} in mesh.mirrors, or choose another "mode".`,
    );
  }

  checkPlace(): void {
    const { guide: { section: { domain, faces, plane } }, entry: { spec }, context: { model } } =
      this;
    const apart = this.#mirrors.find((mirror) =>
      Math.abs(plane.normal[mirror.axis]) > SLACK ||
      typeof spec.mode !== "string" && sharedEdges(domain, faces, wallOf(model, mirror)).size === 0
    );
    if (apart) {
      throw this.#refuse(
        `${showMirror(apart)} does not cut the field of this wave port, so its image is a second ` +
          "port. One run with one kind of wall gives no entry of S for those. Remove that mirror.",
      );
    }
    const along = spec.polarization && unit(spec.polarization);
    const fits = (mirror: Mirror) =>
      !along || norm(minus(imageOfField(along, [mirror]), along)) < SLACK;
    const why = whyUnfit(model.spec, fits, "Turn it along an axis");
    if (why) throw this.#refuse(`its "polarization" ${why}`);
  }

  /** A mirror between the two is electric for the differential mode. Any other is magnetic. */
  ofPair(mode: "differential" | "common") {
    const { guide, entry, context } = this;
    const open = sectionWith(this.#magnetic, guide, context);
    const [first, second] = [0, 1].map((k) => mirrorsBeside(open, k, this.#magnetic));
    if (open.conductors.length < 2 || first.length > 1 || first.length === 0 && second.length > 0) {
      throw this.#refuse(
        `"${mode}" needs two conductors and a ground, and each mirror must run between the two or ` +
          'through both. Check that they reach the port, or leave "mode" out.',
      );
    }
    const [between] = first;
    const isOdd = mode === "differential";
    const walls = this.#magnetic.map((wall) => isOdd && wall === between ? otherKind(wall) : wall);
    this.#require(walls, `the ${mode} mode`);
    if (!between) return chooseMode(guide, entry, context);
    // The field leads along the axis, so towards the conductor that is kept.
    const live = isOdd
      ? -Math.sign((entry.spec.polarization ?? AXES[between.axis])[between.axis])
      : 1;
    const potentials = [guide.section.conductors.map((_, k) => k === 0 ? live : 0)];
    return { list: listModes(guide, context.count + 1), choice: { place: 0, potentials } };
  }

  /** The whole's first modes in their order, each with its walls and its place among theirs. */
  #wholeModes() {
    const { guide, entry: { spec }, context } = this;
    const parts = imagesIn(this.#mirrors).map((turned) => {
      const walls = this.#mirrors.map((one) => turned.includes(one) ? otherKind(one) : one);
      const isOwn = turned.length === 0;
      const part = isOwn ? guide : new Guide(sectionWith(walls, guide, context), guide.materials);
      return { walls, isOwn, part, list: listModes(part, context.count) };
    });
    const isTem = ({ family }: ListedMode) => family === "TEM";
    const omega = context.span.frozenAt;
    const goesByBand = !spec.mode && !isUniform(guide) &&
      !parts.some(({ list }) => isTem(list[0])) &&
      parts.some(({ list }) => list[0].cutOff < omega);
    /** The greatest effective index comes first. */
    const inBand = (part: Guide, first: ListedMode) => {
      const [[{ squaredWavenumber, squaredFrequency, slope }]] = strongestModes(part, first, omega);
      return omega / Math.sqrt(squaredWavenumber + (omega ** 2 - squaredFrequency) / slope);
    };
    return parts.flatMap(({ part, list, ...own }) => {
      const ranked = goesByBand ? list.slice(0, 1).filter(({ cutOff }) => cutOff < omega) : list;
      return ranked.map((mode, place) => ({
        ...own,
        place,
        family: mode.family,
        isTem: isTem(mode),
        rank: goesByBand ? inBand(part, mode) : mode.cutOff || Math.sqrt(mode.squaredFrequency),
      }));
    }).sort((a, b) => Number(b.isTem) - Number(a.isTem) || a.rank - b.rank);
  }

  /** Of several TEM modes, the whole has the one in which its shortest conductor alone is live. */
  #ofLiveConductor() {
    const open = sectionWith(this.#magnetic, this.guide, this.context);
    const [beside] = mirrorsBeside(open, 0, this.#mirrors);
    if (beside) {
      throw this.#refuse(
        `${showMirror(beside)} runs between two conductors, so neither can be live alone. Give ` +
          'the port "mode": "differential" with a "pec" mirror, or "common" with a "pmc" one.',
      );
    }
    this.#require(this.#magnetic, "the mode of its shortest conductor");
    return chooseMode(this.guide, this.entry, this.context);
  }

  byNumber(number?: number) {
    const { guide, entry, context } = this;
    const { polarization } = entry.spec;
    const all = this.#wholeModes();
    if (!number && !polarization && all[1]?.isTem) return this.#ofLiveConductor();
    const wanted = all[(number ?? 1) - 1];
    if (!wanted) return chooseMode(guide, entry, context);
    const alike = wanted.isTem ? ALIKE.ofTem : polarization ? ALIKE.withPolarization : ALIKE.usual;
    const peers = all.filter(({ family, rank }) =>
      family === wanted.family && Math.abs(rank / wanted.rank - 1) < alike
    );
    const own = [wanted, ...peers].find(({ isOwn }) => isOwn);
    const name = `mode ${number ?? 1} of the whole port, which is ${wanted.family},`;
    if (!own) this.#require(wanted.walls, name);
    if (!polarization && peers.some(({ isOwn }) => !isOwn)) {
      const finding = `${name} is degenerate with one of another symmetry`;
      if (wanted.isTem) throw this.#refuse(`${finding}. Choose "differential" or "common".`);
      const message = `${finding}. The mirrors choose between them. Confirm it by "polarization".`;
      context.model.warn(entry.path, message);
    }
    const spec = { ...entry.spec, mode: number && own!.place + 1 };
    const { list, choice } = chooseMode(guide, { ...entry, spec }, context);
    // Of two conductors that are each other's images, the whole makes the one that is cut away positive.
    const electric = this.#mirrors.filter(({ kind }) => kind === "pec");
    const isNegative = wanted.isTem && !polarization &&
      mirrorsBeside(guide.section, 0, electric).length % 2 === 1;
    const negated = (mode: ListedMode) => (
      { ...mode, electric: scaled(-1, mode.electric), magnetic: scaled(-1, mode.magnetic) }
    );
    return { list: isNegative ? list.map(negated) : list, choice };
  }
}

/** As `chooseMode`, for a case with mirrors. */
export function chooseMirroredMode(guide: Guide, entry: WaveEntry, context: ChoiceContext) {
  const chooser = new Chooser(guide, entry, context);
  chooser.checkPlace();
  const { mode } = entry.spec;
  return typeof mode === "string" ? chooser.ofPair(mode) : chooser.byNumber(mode);
}
