/** Shapes in their places, with every length a number in the mesh's unit. */
import { InputError } from "../../base/errors.ts";
import type { Vector3 } from "../mesh.ts";

/** A right-handed turn in degrees round a line, whose `axis` has unit length, and then a shift. */
export interface Motion {
  angle: number;
  axis: Vector3;
  about: Vector3;
  shift: Vector3;
}

/** Its ends are parallel, and its sides flat. A box is one. */
export interface Prism {
  type: "prism";
  base: Vector3[];
  top: Vector3[];
}

/** A cylinder is one with equal radii. */
export interface Cone {
  type: "cone";
  ends: [Vector3, Vector3];
  radii: [number, number];
}

export interface Sphere {
  type: "sphere";
  centre: Vector3;
  radius: number;
}

/** The solids of a file, of which only Gmsh knows the form. They are scaled, and then moved. */
export interface Model {
  type: "model";
  /** `path` is for messages, and `name` is free of the user's text. */
  file: { path: string; name: string; bytes: Uint8Array };
  scale: number;
  motions: Motion[];
}

export interface Polygon {
  type: "polygon";
  corners: Vector3[];
}

export interface Disc {
  type: "disc";
  centre: Vector3;
  /** Of unit length. */
  normal: Vector3;
  radius: number;
}

/** Its radius is no part of the geometry: the mesh has edges along its axis. */
export interface Wire {
  type: "wire";
  points: Vector3[];
  radius: number;
}

export type Solid = Prism | Cone | Sphere | Model;
export type Sheet = Polygon | Disc;
export type Form = Solid | Sheet | Wire;

export interface Label {
  group: string;
  /** The largest edge length that Gmsh aims at in the shape. */
  size?: number;
  /** Its place in the user's list, which its copies share. Negative if the user has not drawn it. */
  origin: number;
  /** Whether a solid is a hole in the mesh, with outer walls round it. */
  isVoid?: boolean;
}

export type Shape<Of = Form> = Of & Label;

/** Cells have this size within `radius` of a segment, and grow from there. */
export interface Focus {
  from: Vector3;
  to: Vector3;
  radius: number;
  size: number;
  /** By how much over a unit of length: 1 unless given. */
  growth?: number;
}

/**
 * Of two volumes, two sheets or two wires, the later one wins where they overlap. A volume also
 * removes what lies inside it of earlier sheets, but not what lies on its faces. What is outside
 * every volume is left out.
 */
export interface Scene {
  shapes: Shape[];
  /** The largest edge length that Gmsh aims at. */
  size?: number;
  foci?: Focus[];
  /** The volume groups whose faces also make a surface group, where no sheet lies on them. */
  skins?: string[];
  /** The outer walls, by their place in `SIDES`, that no skin takes. */
  usedWalls?: number[];
  /** The axes whose two walls get the same triangles. */
  periodicAxes?: number[];
  /** The axes along which only the positive side is meshed. */
  mirrors?: number[];
}

export type Dimension = 1 | 2 | 3;

export const isWire = (shape: Shape): shape is Shape<Wire> => shape.type === "wire";
export const isSheet = (shape: Shape): shape is Shape<Sheet> =>
  shape.type === "polygon" || shape.type === "disc";
export const isSolid = (shape: Shape): shape is Shape<Solid> => !isWire(shape) && !isSheet(shape);

export function dimensionOf(shape: Shape): Dimension {
  if (isWire(shape)) return 1;
  return isSheet(shape) ? 2 : 3;
}

/** A sheet of such a group is an opening: it removes other sheets, and makes no surface group. */
export function volumeGroups(shapes: readonly Shape[]): Set<string> {
  return new Set(shapes.filter(isSolid).map(({ group }) => group));
}

/** The number of each group. Those of the six walls come first, as in the built-in box. */
export function groupTags(shapes: readonly Shape[]): Map<string, number> {
  return new Map([...new Set(shapes.map(({ group }) => group))].map((name, i) => [name, i + 7]));
}

/** The number of the group of a mirror's faces. */
export const mirrorTag = (tags: Map<string, number>, axis: number) => tags.size + 7 + axis;

export function describeShape({ origin, group }: Label): string {
  return origin < 0 ? JSON.stringify(group) : `shapes[${origin}] (${JSON.stringify(group)})`;
}

/** A fault of one shape, so that a case can point at it. `finding` follows the shape's name. */
export class ShapeError extends InputError {
  readonly origin: number;

  constructor({ origin, group }: Label, finding: string) {
    super(`${JSON.stringify(group)} ${finding}`);
    this.origin = origin;
  }
}
