/** Compares what a scene comes to, after later shapes have won, with its mirror image. */
import { remembered } from "../../../base/remembered.ts";
import { moved, norm } from "../../../linalg/vector3.ts";
import { thinned } from "../../../signal/spacing.ts";
import { boundingBox, type Box, longestSide } from "../../extent.ts";
import type { Vector3 } from "../../mesh.ts";
import { reflected } from "../../mirrors.ts";
import {
  boxesMeet,
  boxOf,
  depthIn,
  type Distance,
  distancesToParts,
  landmarksOf,
  placeOnSheet,
  TOUCHING,
} from "../distances.ts";
import { type Dimension, dimensionOf, isSheet, isWire, type Shape } from "../shapes.ts";
import type { FileSolid } from "./file_solid.ts";
import { type Site, sitesOn, STEP } from "./sites.ts";

const MOST_MARKS = 400;

/** What a case makes of the shapes. Those with equal words are alike, and "" stands for nothing. */
export interface Meanings {
  /** `isImage` asks what its mirror image would be. */
  of(shape: Shape, isImage: boolean): string;
  /** Of the place where its group ends: a volume's faces, or the ends of a load. */
  ofBorder(shape: Shape): string;
  /** Whether there is no field in a solid. */
  isDead(shape: Shape): boolean;
}

/** The shape at a point has no like at that point's image, where there is the `other` or nothing. */
export interface Asymmetry {
  shape: Shape;
  other?: Shape;
  point: Vector3;
}

interface Body {
  shape: Shape;
  rank: number;
  dimension: Dimension;
  box: Box;
  /** Positive in it, and near zero where that cannot be told. */
  depth: Distance;
  sites(marks: Vector3[]): Site[];
}

/** One thing at a site, with the body that it comes from. */
type Finding = [meaning: string, body?: Body];

function bodyOf(shape: Shape, rank: number, files: Map<number, FileSolid>, slack: number): Body[] {
  const own = { shape, rank, dimension: dimensionOf(shape) };
  if (shape.type === "model") {
    const file = files.get(shape.origin);
    return file ? [{ ...own, ...file, sites: () => file.sites }] : [];
  }
  const known = { ...own, box: boxOf(shape), sites: (marks: Vector3[]) => sitesOn(shape, marks) };
  if (isWire(shape)) {
    const parts = distancesToParts(shape);
    return [{
      ...known,
      depth: (at) => parts.some((part) => part(at) <= slack) ? Infinity : -Infinity,
    }];
  }
  if (!isSheet(shape)) return [{ ...known, depth: depthIn(shape) }];
  const place = placeOnSheet(shape);
  const depth = (point: Vector3) => {
    const [inside, height] = place(point);
    return Math.abs(height) <= slack ? inside : -Infinity;
  };
  return [{ ...known, depth }];
}

class Comparison {
  /** For each group of sheets that has a meaning, the groups of its images. */
  readonly images = new Map<string, Set<string>>();

  constructor(
    private readonly axis: number,
    private readonly meanings: Meanings,
    private readonly slack: number,
  ) {}

  /** Undefined where the site lies too near to some other face. */
  #look(among: Body[], { at, step }: Site, isOnWire: boolean, isImage: boolean) {
    const { meanings, slack } = this;
    let isDoubtful = false;
    const lastAt = (dimension: Dimension, point: Vector3) => {
      const spot = { min: point, max: point };
      return among.findLast((body) => {
        if (body.dimension !== dimension || !boxesMeet(spot, body.box, slack)) return false;
        const depth = body.depth(point);
        isDoubtful ||= Math.abs(depth) <= slack;
        return depth > 0;
      });
    };
    const find = (body?: Body): Finding => [body ? meanings.of(body.shape, isImage) : "", body];
    const sides = [-1, 1].map((sign) => lastAt(isOnWire ? 1 : 3, moved(at, sign, step)));
    const [behind, ahead] = sides;
    const borders = sides.map((body): Finding => [
      body && behind?.shape.group !== ahead?.shape.group ? meanings.ofBorder(body.shape) : "",
      body,
    ]);
    const findings = sides.map(find);
    if (isOnWire) return [...findings, ...borders];
    const hasField = sides.some((body) => body && !meanings.isDead(body.shape));
    const sheet = hasField ? lastAt(2, at) : undefined;
    const isBuried = sheet &&
      among.some(({ dimension, rank, depth }) =>
        dimension === 3 && rank > sheet.rank && depth(at) > slack
      );
    const onFace = sheet && !isBuried ? find(sheet) : hasField && borders.find(([word]) => word);
    return isDoubtful ? undefined : [...findings, onFace || find()];
  }

  faultOn(own: Body, bodies: Body[]): Asymmetry | undefined {
    const flip = (vector: Vector3) => reflected(vector, [this.axis]);
    const { min, max } = own.box;
    const image = boundingBox(Float64Array.from([...flip(min), ...flip(max)]));
    const isOnWire = own.dimension === 1;
    const [here, there] = [own.box, image].map((box) =>
      bodies.filter((body) =>
        isOnWire === (body.dimension === 1) &&
        boxesMeet(box, body.box, 4 * STEP * longestSide(box))
      )
    );
    const marksOf = (some: Body[]) => some.flatMap(({ shape }) => landmarksOf(shape));
    const marks = thinned([...marksOf(here), ...marksOf(there).map(flip)], MOST_MARKS);
    for (const site of own.sites(marks)) {
      if (!(norm(site.step) > this.slack)) continue;
      const found = this.#look(here, site, isOnWire, true);
      const mirrored = this.#look(
        there,
        { at: flip(site.at), step: flip(site.step) },
        isOnWire,
        false,
      );
      if (!found || !mirrored) continue;
      for (const [k, [meaning, body]] of found.entries()) {
        const [otherMeaning, other] = mirrored[k];
        if (meaning === otherMeaning) {
          if (!meaning || body!.dimension !== 2) continue;
          remembered(this.images, body!.shape.group, () => new Set<string>()).add(
            other!.shape.group,
          );
        } else if (body && body.rank >= (other?.rank ?? -1)) {
          return { shape: body.shape, other: other?.shape, point: site.at };
        } else {
          return { shape: other!.shape, other: body?.shape, point: flip(site.at) };
        }
      }
    }
  }
}

/** `files` has the solids of each file, by its origin. `size` is the scene's. */
export function compareWithImage(
  { shapes, files, size }: { shapes: Shape[]; files: Map<number, FileSolid>; size: number },
  axis: number,
  meanings: Meanings,
): { fault?: Asymmetry; images: Map<string, Set<string>> } {
  const slack = 10 * TOUCHING * size;
  // A file's copies are all in its solid.
  const distinct = shapes.filter(({ type, origin }, k) =>
    type !== "model" || shapes[k - 1]?.origin !== origin
  );
  const bodies = distinct.flatMap((shape, rank) => bodyOf(shape, rank, files, slack));
  const comparison = new Comparison(axis, meanings, slack);
  const fault = bodies.toReversed().values().map((own) => comparison.faultOn(own, bodies))
    .find(Boolean);
  return { fault, images: comparison.images };
}
