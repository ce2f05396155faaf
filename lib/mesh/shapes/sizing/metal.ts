/** Tells from the shapes alone what the metal looks like at a point. */
import { moved } from "../../../linalg/vector3.ts";
import type { Box } from "../../extent.ts";
import type { Vector3 } from "../../mesh.ts";
import {
  boxesMeet,
  boxOf,
  depthIn,
  type Distance,
  distancesToParts,
  knownBox,
  placeOnSheet,
} from "../distances.ts";
import { sidesOf, tangentsOf } from "../outline.ts";
import { isSheet, isSolid, type Shape } from "../shapes.ts";
import { ALL_SIDES, axisOf, levelOf, liesIn } from "../surround.ts";

/** What a case makes of the groups. */
export interface Roles {
  /** Whether a volume is a perfect conductor. */
  isFilled(group: string): boolean;
  /** Whether a sheet, or the faces of a volume, conduct. */
  isMetal(group: string): boolean;
  isWavePort(group: string): boolean;
  /** By its place in `SIDES`. */
  isMagneticWall(side: number): boolean;
  /** The shortest in a volume. It is infinite without a band. */
  wavelength(group: string): number;
}

/** A shape whose form is known. */
export interface Body {
  shape: Shape;
  /** A later one wins. */
  rank: number;
  box: Box;
  parts: Distance[];
  depth?: Distance;
  place?: ReturnType<typeof placeOnSheet>;
}

/** No metal; metal without a singular field; a re-entrant edge; and the free edge of a sheet. */
export type Profile = "clear" | "smooth" | "wedge" | "rim";

const RING_POINTS = 16;
/** None of them lies in a plane that a user is likely to draw. */
const RING = Array.from({ length: RING_POINTS }, (_, k) => 2 * Math.PI * (k + 0.37) / RING_POINTS);
/** The field is singular where it fills over 180° round an edge, and notably so from here on. */
const REENTRANT = 225 / 360;

function crosses({ place }: Body, from: Vector3, to: Vector3): boolean {
  if (!place) return false;
  const [[, before], [, after]] = [from, to].map(place);
  if (before * after >= 0) return false;
  const share = before / (before - after);
  return place(moved(moved(from, -share, from), share, to))[0] > 0;
}

export class Metal {
  readonly bodies: Body[];
  readonly #whole?: Box;
  /** Magnetic walls with metal in them. The field's image goes on beyond them. */
  readonly #mirrors: number[];
  readonly #hasModel: boolean;

  constructor(shapes: readonly Shape[], readonly roles: Roles) {
    this.bodies = shapes.flatMap((shape, rank) => {
      if (shape.type === "model" || shape.type === "wire") return [];
      const depth = isSolid(shape) ? depthIn(shape) : undefined;
      const place = isSheet(shape) ? placeOnSheet(shape) : undefined;
      return { shape, rank, box: boxOf(shape), parts: distancesToParts(shape), depth, place };
    });
    const whole = knownBox(shapes);
    this.#whole = whole;
    this.#hasModel = shapes.some(({ type }) => type === "model");
    this.#mirrors = ALL_SIDES.filter((side) =>
      whole && roles.isMagneticWall(side) &&
      shapes.some((shape) => roles.isMetal(shape.group) && liesIn(whole, side, shape))
    );
  }

  near(box: Box, margin: number): Body[] {
    return this.bodies.filter((body) => boxesMeet(box, body.box, margin));
  }

  /** Whether there is no field at a point that no known solid holds. */
  #isWall(point: Vector3): boolean {
    const beyond = ALL_SIDES.filter((side) =>
      (side % 2 ? 1 : -1) * (point[axisOf(side)] - levelOf(this.#whole!, side)) > 0
    );
    if (beyond.length === 0) return !this.#hasModel;
    return !beyond.every((side) => this.#mirrors.includes(side));
  }

  /** Walks round a small ring about the line through `point`. `among` has the bodies nearby. */
  look(among: Body[], point: Vector3, tangent: Vector3, radius: number) {
    const { isFilled, isMetal, wavelength } = this.roles;
    const here = among.filter(({ box }) => boxesMeet({ min: point, max: point }, box, radius));
    const [u, v] = tangentsOf(tangent);
    const stops = RING.map((angle) => {
      const at = moved(moved(point, radius * Math.cos(angle), u), radius * Math.sin(angle), v);
      const solid = here.findLast(({ depth }) => depth && depth(at) > 0);
      const isDead = solid ? solid.shape.isVoid || isFilled(solid.shape.group) : this.#isWall(at);
      return { at, solid, group: solid?.shape.group, isDead };
    });
    const isFree = sidesOf(stops).map(([a, b]) => {
      if (a.isDead || b.isDead) return false;
      const buriedUpTo = a.solid === b.solid ? a.solid?.rank ?? -1 : -1;
      const sheet = here.findLast((body) => body.rank > buriedUpTo && crosses(body, a.at, b.at));
      if (sheet) return !isMetal(sheet.shape.group);
      return a.group === b.group || ![a.group, b.group].some((group) => group && isMetal(group));
    });
    const live = stops.flatMap(({ group, isDead }) => isDead || !group ? [] : wavelength(group));
    return { profile: profileOf(isFree), wavelength: Math.min(...live) };
  }
}

/** `isFree` says of each step round the ring whether it meets no metal. */
function profileOf(isFree: boolean[]): Profile {
  if (isFree.every(Boolean)) return "clear";
  let run = 0;
  let longest = 0;
  for (const free of [...isFree, ...isFree]) {
    run = free ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  if (longest === RING_POINTS - 1) return "rim";
  return longest + 1 >= REENTRANT * RING_POINTS ? "wedge" : "smooth";
}
