/** Finds the edges at which the field is singular, and the room that it has round each. */
import { dot } from "../../../linalg/dense.ts";
import { minus, moved } from "../../../linalg/vector3.ts";
import { longestSide } from "../../extent.ts";
import type { Vector3 } from "../../mesh.ts";
import { boxesMeet, wayTo } from "../distances.ts";
import { isSheet, type Shape, volumeGroups } from "../shapes.ts";
import { crossingsOf, type Edge, edgesOf } from "./edges.ts";
import type { Body, Metal, Profile } from "./metal.ts";

/** The radius of the ring that looks at an edge, over its shape's size. No gap is as thin. */
const RING = 1e-5;
/** An edge is judged in so many pieces along its shape and along the device, and a circle in 4. */
const PIECES = { aShape: 4, aDevice: 16, aCircle: 4 };
/** What lies within 30° of the plane across an edge is beside it, and not further along it. */
export const BESIDE = 0.5;

/** A part of an edge, between two shares of its length. */
export interface SharpEdge {
  shape: Shape;
  edge: Edge;
  between: [number, number];
  profile: Profile;
  /** The distance to the next sharp edge, or to its own image in other metal. */
  room: number;
  /** The shortest in the media round it. */
  wavelength: number;
}

/** The field round a bar varies over its width, and round a plate over that and not its thickness. */
function mostRoom({ shape, box }: Body, { roles }: Metal): number {
  const [, middle, longest] = minus(box.max, box.min).sort((a, b) => a - b);
  return roles.isFilled(shape.group) ? middle : longest;
}

function judge(metal: Metal, own: Body, among: Body[], point: Vector3, tangent: Vector3) {
  const ring = RING * longestSide(own.box);
  const { profile, wavelength } = metal.look(among, point, tangent, ring);
  if (profile !== "rim" && profile !== "wedge") return undefined;
  let room = mostRoom(own, metal);
  for (const { box, parts } of among) {
    if (!boxesMeet({ min: point, max: point }, box, room)) continue;
    for (const part of parts) {
      const distance = part(point);
      if (distance <= 2 * ring || distance >= room) continue;
      const way = wayTo(part, point);
      if (!(Math.abs(dot(way, tangent)) <= BESIDE)) continue;
      const [far, between] = [distance, distance / 2]
        .map((length) => metal.look(among, moved(point, length, way), tangent, ring).profile);
      const isAcrossSheet = profile === "rim" && far === "rim";
      if (far === "clear" || between !== "clear" && !isAcrossSheet) continue;
      room = Math.min(room, far === "smooth" ? 2 * distance : distance);
    }
  }
  return { profile, room, wavelength };
}

/** `length` is the device's. Nothing is found on a file's solids, nor where round faces cross. */
export function* findSharpEdges(metal: Metal, length: number): Generator<SharpEdge> {
  const openings = volumeGroups(metal.bodies.map(({ shape }) => shape));
  const mayEndMetal = ({ shape }: Body) =>
    shape.origin >= 0 &&
    (!isSheet(shape) || metal.roles.isMetal(shape.group) || openings.has(shape.group));
  for (const own of metal.bodies.filter(mayEndMetal)) {
    const { shape, box, rank } = own;
    const slack = RING * longestSide(box);
    const among = metal.near(box, mostRoom(own, metal));
    const crossings = among
      .filter((other) => other.rank < rank && mayEndMetal(other) && boxesMeet(box, other.box, 0))
      .flatMap((other) => crossingsOf(shape, other.shape, slack));
    const piece = Math.min(longestSide(box) / PIECES.aShape, length / PIECES.aDevice || Infinity);
    for (const edge of [...edgesOf(shape), ...crossings]) {
      const count = edge.isRound
        ? Math.max(PIECES.aCircle, Math.round(edge.length * PIECES.aDevice / length))
        : Math.min(Math.ceil(edge.length / piece), PIECES.aShape * PIECES.aDevice);
      for (let k = 0; k < count; k++) {
        const middle = (k + 0.5) / count;
        const found = judge(metal, own, among, edge.pointAt(middle), edge.tangentAt(middle));
        if (found) yield { shape, edge, between: [k / count, (k + 1) / count], ...found };
      }
    }
  }
}
