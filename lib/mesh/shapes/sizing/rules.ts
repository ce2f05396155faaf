/** The sizes that a scene's cells need for frequencies within 1 %. */
import { dot } from "../../../linalg/dense.ts";
import { minus, moved, unit } from "../../../linalg/vector3.ts";
import { longestSide } from "../../extent.ts";
import type { Vector3 } from "../../mesh.ts";
import { LEAST_RADII } from "../../meshing/wire_floors.ts";
import { knownBox, segmentsOf, wayTo } from "../distances.ts";
import { type Focus, isSolid, type Scene, type Shape } from "../shapes.ts";
import { type Edge, edgesOf } from "./edges.ts";
import { type Body, Metal, type Roles } from "./metal.ts";
import { findSharpEdges } from "./sharp_edges.ts";
import { findWireGaps } from "./wire_gaps.ts";

/** How many sizes span a wavelength. In the open, 3.5 leave an error of 0.25 % in a frequency. */
const IN_A_WAVE = { open: 3.5, atEdge: 8, atSource: 16, alongWire: 32 };
/** In a device of more wavelengths, the error of the phase is kept from growing. */
const SHORT_DEVICE = 3;
/** How many span the room round a sharp edge. That of a sheet has the edge correction. */
const IN_THE_ROOM = { rim: 1, wedge: 5 };
/** Cells keep that size for so many sizes. Those at the edge are then regular, as the correction needs. */
const EVEN_ROUND_AN_EDGE = 1.5;
/** The cells beside a wire set its error. They span at most so many gaps, and stay wider than it. */
const AT_A_WIRE = { growth: 0.3, gaps: 2.5 };
/** Quadratic cells then lack 0.1 % of a sphere, 0.02 % of a cylinder, and 0.08 % of a pin. */
const ROUND_A_CIRCLE = { sphere: 16, cylinder: 12, pin: 8 };
/** A pin is a conductor whose radius is below this share of the largest cells. */
const PIN = 1 / 8;
/** A curved edge bulges by at most this share of the gap to the next surface, down to some gap. */
const BULGE = { ofGap: 1 / 4, leastGap: 1 / 100 };
const MOST_CHORDS = 100;

export interface Sizing {
  /** The device's, without the air round it. */
  length: number;
  /** Points at which a source acts. */
  sources: Vector3[];
}

/** A size with its cause, as "the wavelength". */
export interface Reason {
  size: number;
  cause: string;
}
type Wish = Focus & Reason;

const named = (what: string, { group }: Shape) => `${what} ${JSON.stringify(group)}`;

/** The error of a frequency falls with the fourth power of the size. */
export function sizeForWave(wavelength: number, length: number): number {
  return wavelength / IN_A_WAVE.open / Math.max(1, length / wavelength / SHORT_DEVICE) ** (1 / 4);
}

function along(edge: Edge, [start, end]: number[], reason: Reason, radius = 0): Wish[] {
  const sizes = Math.ceil(edge.length * (end - start) / reason.size);
  const chords = edge.isRound ? Math.min(sizes, MOST_CHORDS) : 1;
  const points = Array.from(
    { length: chords + 1 },
    (_, k) => edge.pointAt(start + (end - start) * k / chords),
  );
  return segmentsOf(points).map(([from, to]) => ({ from, to, radius, ...reason }));
}

/** The narrowest gap between a sphere, or a cylinder along `axis`, and the surfaces round it. */
function gapRound(metal: Metal, own: Body, centre: Vector3, radius: number, axis?: Vector3) {
  const gaps = metal.near(own.box, radius).filter((other) => other !== own)
    .flatMap(({ parts }) => parts)
    .map((part) => ({ part, gap: Math.abs(part(centre) - radius) }))
    .filter(({ gap }) => gap > 1e-6 * radius && gap < radius)
    .filter(({ part }) => !axis || Math.abs(dot(wayTo(part, centre), axis)) < 0.1);
  return Math.max(BULGE.leastGap * radius, Math.min(...gaps.map(({ gap }) => gap)));
}

function forCurvature(metal: Metal, body: Body, largest: number): Wish[] {
  const { shape } = body;
  const ball = (
    from: Vector3,
    to: Vector3,
    radius: number,
    edges: number,
    gap = Infinity,
  ): Wish => {
    const size = Math.min(2 * Math.PI * radius / edges, Math.sqrt(8 * BULGE.ofGap * gap * radius));
    return { from, to, radius, size, cause: named("the curvature of", shape) };
  };
  const { sphere, cylinder, pin } = ROUND_A_CIRCLE;
  if (shape.type === "disc") return [ball(shape.centre, shape.centre, shape.radius, cylinder)];
  if (shape.type === "sphere") {
    const { centre, radius } = shape;
    return [ball(centre, centre, radius, sphere, gapRound(metal, body, centre, radius))];
  }
  if (shape.type !== "cone") return [];
  const { ends: [from, to], radii: [first, last] } = shape;
  const way = minus(to, from);
  const conducts = metal.roles.isFilled(shape.group) || metal.roles.isMetal(shape.group);
  const widest = Math.max(first, last);
  const edges = conducts && first === last && widest < PIN * largest ? pin : cylinder;
  const pieces = Math.ceil(4 * Math.abs(last - first) / widest) || 1;
  return Array.from({ length: pieces }, (_, k) => {
    const [start, middle, end] = [0, 0.5, 1].map((t) => moved(from, (k + t) / pieces, way));
    const radius = first + (last - first) * (k + 0.5) / pieces;
    const wish = ball(start, end, radius, edges, gapRound(metal, body, middle, radius, unit(way)));
    // Towards a tip the curvature has no bound.
    return radius < widest / 2 && first * last === 0 ? ball(start, end, widest / 2, edges) : wish;
  });
}

/** Cells grow away from a small or dense shape, where they would otherwise jump. */
function forOutline({ shape, box }: Body, { isWavePort }: Roles): Wish[] {
  if (shape.origin < 0 || shape.type !== "prism" && shape.type !== "polygon") return [];
  const divisions = isSolid(shape) || isWavePort(shape.group) ? 2 : 1;
  const size = Math.min(longestSide(box) / divisions, shape.size ?? Infinity);
  const cause = named("the size of", shape);
  return edgesOf(shape).flatMap((edge) => along(edge, [0, 1], { size, cause }));
}

function* forSourcesAndWires(
  metal: Metal,
  { shapes, size: largest = Infinity }: Scene,
  sources: Vector3[],
): Generator<Wish> {
  const wavelengthAt = (at: Vector3) => {
    const solid = metal.bodies.findLast(({ depth, shape }) =>
      depth && depth(at) >= 0 && !metal.roles.isFilled(shape.group)
    );
    return solid ? metal.roles.wavelength(solid.shape.group) : Infinity;
  };
  for (const at of sources) {
    const size = wavelengthAt(at) / IN_A_WAVE.atSource;
    yield { from: at, to: at, radius: 0, size, cause: "a dipole's power" };
  }
  const usualAt = (at: Vector3) => Math.min(wavelengthAt(at) / IN_A_WAVE.alongWire, largest);
  const pieces = findWireGaps(shapes, metal, (at) => usualAt(at) / AT_A_WIRE.gaps);
  for (const { wire, from, to, middle, gap } of pieces) {
    const wanted = Math.min(usualAt(middle), AT_A_WIRE.gaps * gap);
    const size = Math.min(
      Math.max(wanted, LEAST_RADII * wire.radius),
      wire.size ?? Infinity,
    );
    yield { from, to, radius: 0, size, growth: AT_A_WIRE.growth, cause: named("the wire", wire) };
  }
}

/** Gives each volume the size that its waves need. */
function forWaves({ shapes, size = Infinity }: Scene, roles: Roles, length: number) {
  const reasons: Reason[] = [];
  const sizes = new Map<string, number>();
  for (const [group, own] of Map.groupBy(shapes.filter(isSolid), ({ group }) => group)) {
    const box = knownBox(own);
    const wanted = sizeForWave(
      roles.wavelength(group),
      Math.min(length, box ? longestSide(box) : 0),
    );
    if (!(wanted < size)) continue;
    sizes.set(group, wanted);
    reasons.push({ size: wanted, cause: named("the wavelength in", own[0]) });
  }
  const sized = shapes.map((shape) => {
    const wanted = isSolid(shape) && sizes.get(shape.group);
    return wanted ? { ...shape, size: Math.min(wanted, shape.size ?? Infinity) } : shape;
  });
  return { shapes: sized, reasons };
}

/** The scene has its largest `size` already, unless only Gmsh knows its extent. */
export function withSizes(scene: Scene, roles: Roles, { length, sources }: Sizing) {
  const largest = scene.size ?? Infinity;
  const { shapes, reasons } = forWaves(scene, roles, length);
  const metal = new Metal(shapes, roles);
  const sharp = [...findSharpEdges(metal, length)];
  const foci = [
    ...metal.bodies.flatMap((body) => forCurvature(metal, body, largest)),
    // A jump by less than two needs no grading.
    ...metal.bodies.flatMap((body) => forOutline(body, roles)).filter((w) => 2 * w.size < largest),
    ...forSourcesAndWires(metal, scene, sources),
    ...sharp.flatMap(({ shape, edge, between, profile, room, wavelength }) => {
      const sizes = profile === "rim" ? IN_THE_ROOM.rim : IN_THE_ROOM.wedge;
      const size = Math.min(room / sizes, wavelength / IN_A_WAVE.atEdge);
      const reason = { size, cause: named("the sharp edges of", shape) };
      return along(edge, between, reason, EVEN_ROUND_AN_EDGE * size);
    }),
  ].filter(({ size }) => size < largest);
  return {
    scene: { ...scene, shapes, foci },
    reasons: [...reasons, ...foci] as Reason[],
    hasRims: sharp.some(({ profile }) => profile === "rim"),
  };
}
