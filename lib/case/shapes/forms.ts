/** Reads what one shape is, before it is turned, moved and repeated. */
import { listed } from "../../base/display.ts";
import { InputError } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { dot } from "../../linalg/dense.ts";
import { across, minus, moved, norm, times, unit } from "../../linalg/vector3.ts";
import { longestSide } from "../../mesh/extent.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { prepareForeign } from "../../mesh/meshing/foreign_mesh.ts";
import { formatOf } from "../../mesh/meshing/formats.ts";
import { readUnpacked } from "../../mesh/meshing/unpack.ts";
import { boxOf, facesOfPrism, segmentsOf, TOUCHING } from "../../mesh/shapes/distances.ts";
import type { Arc } from "../../mesh/shapes/motion.ts";
import { areaVector, whyNoPolygon } from "../../mesh/shapes/outline.ts";
import type { Form, Model, Motion, Prism } from "../../mesh/shapes/shapes.ts";
import { locationOf } from "../mesh_file.ts";
import { at, type KeyPath } from "../source.ts";
import type { Numbers } from "./numbers.ts";
import type { ShapeSpec, TurnSpec } from "./schema.ts";

/** The keys that say what a shape is, each with the further keys that it takes. */
const KINDS = {
  box: ["extrude", "scale"],
  polygon: ["extrude", "scale"],
  cylinder: ["radius"],
  cone: ["radius"],
  sphere: ["radius"],
  disc: ["radius", "normal"],
  wire: ["radius"],
  file: [],
} satisfies Partial<Record<keyof ShapeSpec, (keyof ShapeSpec)[]>>;
type Kind = keyof typeof KINDS;

const MOST_TURNS = 200;

/** One shape of a case. */
export interface Entry {
  spec: ShapeSpec;
  path: KeyPath;
  numbers: Numbers;
}

export function refuse({ spec, path, numbers }: Entry, key: string, finding: string): InputError {
  return numbers.source.refuse([...path, key], `${JSON.stringify(spec.group)} ${finding}`);
}

export function readTurn(numbers: Numbers, path: KeyPath, spec: TurnSpec = { angle: 0 }): Motion {
  return {
    angle: numbers.value([...path, "angle"], spec.angle),
    axis: numbers.direction([...path, "axis"], spec.axis),
    about: numbers.point([...path, "about"], spec.about ?? [0, 0, 0]),
    shift: [0, 0, 0],
  };
}

function kindOf(entry: Entry): Kind {
  const { spec } = entry;
  const all = Object.keys(KINDS) as Kind[];
  const [kind, second] = all.filter((key) => key in spec);
  if (!kind) {
    const keys = listed(all.map((key) => `"${key}"`), "or");
    throw refuse(entry, "group", `has no form. Give it one of the keys ${keys}.`);
  }
  if (second) throw refuse(entry, second, `is both a ${kind} and a ${second}. Make two shapes.`);
  const own: string[] = KINDS[kind];
  const idle = Object.values(KINDS).flat().find((key) => key in spec && !own.includes(key));
  if (idle) throw refuse(entry, idle, `is a ${kind}, which takes no "${idle}". Remove that key.`);
  if (own.includes("radius") && spec.radius === undefined) {
    throw refuse(entry, kind, `is a ${kind}, which needs a "radius". Add it.`);
  }
  if (spec.radius !== undefined && Array.isArray(spec.radius) !== (kind === "cone")) {
    const wanted = kind === "cone" ? "a radius at each end, as [2, 1]" : "a single radius";
    throw refuse(entry, "radius", `is a ${kind}. Give it ${wanted}.`);
  }
  if (spec.scale !== undefined && !spec.extrude) {
    throw refuse(entry, "scale", 'has no "extrude", whose end it would scale. Add one.');
  }
  return kind;
}

function readScale({ spec: { scale = 1 }, path, numbers }: Entry): number[] {
  const place = [...path, "scale"];
  return Array.isArray(scale)
    ? scale.map((factor, axis) => numbers.positive([...place, axis], factor))
    : new Array(3).fill(numbers.positive(place, scale));
}

/** A sheet, or the prism that it is extruded to. */
function extruded(entry: Entry, corners: Vector3[]): Form {
  const { spec, path, numbers } = entry;
  const sheet = { type: "polygon", corners } as const;
  if (!spec.extrude) return sheet;
  const way = numbers.point([...path, "extrude"], spec.extrude);
  const normal = unit(areaVector(corners));
  const box = boxOf(sheet);
  const slack = TOUCHING * longestSide(box);
  if (Math.abs(dot(way, normal)) <= slack) {
    const mend = 'Point "extrude" out of that plane, or remove it for a sheet.';
    throw refuse(entry, "extrude", `gets no thickness, as it stays in its own plane. ${mend}`);
  }
  const scale = readScale(entry);
  const top = corners.map((corner) => {
    const widening = corner.map((x, k) => (scale[k] - 1) * (x - (box.min[k] + box.max[k]) / 2));
    return moved(moved(corner, 1, widening), 1, way);
  });
  const prism: Prism = { type: "prism", base: corners, top };
  const isTilted = top.some((corner) => Math.abs(dot(minus(corner, top[0]), normal)) > slack);
  const isTwisted = new Set(scale).size > 1 && facesOfPrism(prism).slice(2).some(whyNoPolygon);
  if (!isTilted && !isTwisted) return prism;
  const mend = "Give one factor for all axes, or draw the sides along the axes.";
  throw refuse(entry, "scale", `would have twisted sides. ${mend}`);
}

/** The two points of a box or a cylinder. One that is endless runs along the axes. */
function readEnds(entry: Entry, kind: "box" | "cylinder"): Vector3[] {
  const { spec, path, numbers } = entry;
  const [from, to] = numbers.endlessPoints([...path, kind], spec[kind]!);
  if ([...from, ...to].every(Number.isFinite)) return [from, to];
  const way = minus(to, from);
  const isTurned = [spec, ...[spec.repeat ?? []].flat()].some(({ turn }) => turn);
  const isAskew = kind === "cylinder" && way.filter(Boolean).length > 1;
  if (!isTurned && !isAskew && !spec.extrude && !way.some(Number.isNaN)) return [from, to];
  const finding = 'is endless, so it must run along the axes, from a finite place or from "-inf" ' +
    'to "inf". Draw it so, without "turn" and "extrude".';
  throw refuse(entry, kind, finding);
}

function readBox(entry: Entry, [a, b]: Vector3[]): Form {
  const sides = minus(b, a);
  const slack = TOUCHING * Math.hypot(...sides.filter(Number.isFinite));
  const flat = [0, 1, 2].filter((axis) => Math.abs(sides[axis]) <= slack);
  if (flat.length > 1) {
    const axes = listed(flat.map((axis) => "xyz"[axis]));
    const mend = "Give its opposite corners, or draw a wire.";
    throw refuse(entry, "box", `has no area: its sides along ${axes} are zero. ${mend}`);
  }
  const [normal = 2] = flat;
  const corner = (...ends: Vector3[]): Vector3 => {
    const [x, y, z] = [0, 1, 2].map((axis) => ends[(axis - normal + 3) % 3][axis]);
    return [x, y, z];
  };
  const face = (end: Vector3) => [[a, a], [b, a], [b, b], [a, b]].map((s) => corner(end, ...s));
  if (flat.length === 1) return extruded(entry, face(a));
  if (!entry.spec.extrude) return { type: "prism", base: face(a), top: face(b) };
  throw refuse(entry, "extrude", "is a volume already. Make the box flat, or remove this key.");
}

function readPolygon(entry: Entry, given: Vector3[]): Form {
  const [first, last] = [given[0], given.at(-1)!];
  const isClosed = norm(minus(first, last)) <= TOUCHING * norm(minus(first, given[1]));
  const corners = isClosed ? given.slice(0, -1) : given;
  const fault = whyNoPolygon(corners);
  if (fault) throw refuse(entry, "polygon", fault);
  return extruded(entry, corners);
}

function readCone(entry: Entry, kind: Kind, [from, to]: Vector3[], radii: number[]): Form {
  const widest = Math.max(...radii);
  if (widest <= 0 || Math.min(...radii) < 0) {
    const mend = "Make one positive, and the other positive or 0.";
    throw refuse(entry, "radius", `has the radii ${listed(radii.map(String))}. ${mend}`);
  }
  if (norm(minus(to, from)) <= TOUCHING * widest) {
    throw refuse(entry, kind, 'has no length. Move its ends apart, or draw a "disc".');
  }
  return { type: "cone", ends: [from, to], radii: [radii[0], radii.at(-1)!] };
}

function readWire(entry: Entry, wire: NonNullable<ShapeSpec["wire"]>, radius: number): Form | Arc {
  const { numbers } = entry;
  const path = [...entry.path, "wire"];
  if (Array.isArray(wire)) {
    const points = numbers.points(path, wire);
    const slack = TOUCHING * longestSide(boxOf({ type: "wire", points, radius }));
    const twice = segmentsOf(points).findIndex(([a, b]) => norm(minus(a, b)) <= slack);
    if (twice < 0) return { type: "wire", points, radius };
    throw refuse(entry, "wire", `has its point ${twice} twice in a row, counted from 0. Keep one.`);
  }
  const from = numbers.point([...path, "from"], wire.from);
  const turn = readTurn(numbers, [...path, "turn"], wire.turn);
  const rise = numbers.value([...path, "rise"], wire.rise ?? 0);
  const arm = minus(from, turn.about);
  if (turn.angle === 0 || norm(across(arm, turn.axis)) <= TOUCHING * norm(arm)) {
    throw refuse(entry, "wire", "goes round nothing. Give it an angle, and start it off the axis.");
  }
  if (Math.abs(turn.angle) > 360 * (rise === 0 ? 1 : MOST_TURNS)) {
    const mend =
      `An arc has at most 360, and a helix, which has a "rise", ${MOST_TURNS} times that.`;
    throw refuse(entry, "wire", `turns by ${turn.angle} degrees. ${mend}`);
  }
  return { type: "arc", from, motion: { ...turn, shift: times(rise, turn.axis) }, radius };
}

async function readModel(path: string, millimetre: number): Promise<Model> {
  const format = await formatOf(path);
  if (format?.content !== "solid") {
    throw new InputError(
      `${path} is no STEP or BREP file. A mesh or a script is named as mesh.file, without shapes.`,
    );
  }
  const bytes = prepareForeign(path, format, await readUnpacked(path, "the solids"));
  const name = `part_${sha256(bytes).slice(0, 16)}${format.extension}`;
  // Gmsh converts a STEP file to millimetres. A BREP file has no unit.
  const scale = format.extension === ".step" ? millimetre : 1;
  return { type: "model", file: { path, name, bytes }, scale, motions: [] };
}

/** `millimetre` is in the mesh's unit. */
export async function readForm(entry: Entry, millimetre: number): Promise<Form | Arc> {
  const { spec, path, numbers } = entry;
  const kind = kindOf(entry);
  const place = [...path, kind];
  const radii = Array.isArray(spec.radius)
    ? spec.radius.map((radius, i) => numbers.value([...path, "radius", i], radius))
    : [numbers.positive([...path, "radius"], spec.radius ?? 1)];
  const [radius] = radii;
  switch (kind) {
    case "box":
      return readBox(entry, readEnds(entry, kind));
    case "polygon":
      return readPolygon(entry, numbers.points(place, spec.polygon!));
    case "cylinder":
      return readCone(entry, kind, readEnds(entry, kind), radii);
    case "cone":
      return readCone(entry, kind, numbers.points(place, spec.cone!), radii);
    case "sphere":
      return { type: "sphere", centre: numbers.point(place, spec.sphere!), radius };
    case "disc": {
      const normal = numbers.direction([...path, "normal"], spec.normal);
      return { type: "disc", centre: numbers.point(place, spec.disc!), normal, radius };
    }
    case "wire":
      return readWire(entry, spec.wire!, radius);
    case "file": {
      const { source } = numbers;
      return await at(source, place, () => readModel(locationOf(source, spec.file!), millimetre));
    }
  }
}
