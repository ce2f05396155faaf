/** The parts of a simulated device: materials, boundaries, ports, sources, probes and the layer. */
import { curveLines, facesBesideWire, kindOfSurface } from "../../../../case/binding.ts";
import { type ByKind, type FaceKind, facesOfKind } from "../../../../fem/face_kinds.ts";
import { faceCentre, vertexPoint, verticesOfFaces } from "../../../../fem/simplices.ts";
import { across, AXES, moved, unit } from "../../../../linalg/vector3.ts";
import type { Plane } from "../../../../mesh/drawing/pieces.ts";
import { longestSide } from "../../../../mesh/extent.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { mirrorGroup, reflected, unfoldedBox } from "../../../../mesh/mirrors.ts";
import { boundaryFaces, topologyOf } from "../../../../mesh/topology.ts";
import { isOnWire } from "../../../../physics/ports/wire_port.ts";
import { endsOf } from "../../../../physics/wires/wire.ts";
import type { Part, Shape } from "../../../../results/scene.ts";
import { stateOf } from "../../core/feature.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { describeBoundary, describeMaterial, isVacuum } from "../media/words.ts";
import { ports } from "../ports/ports.ts";
import { portGroups } from "../ports/read_ports.ts";
import { probes } from "../probes/probes.ts";
import { sources, sourcesOf } from "../sources/sources.ts";
import type { NamedWire } from "../wires/named_wires.ts";
import { wires } from "../wires/wires.ts";
import { frameOf, reaching, wholeBox } from "./frame.ts";
import { type FacePart, middleOf, NO_SHAPE, skinOf, type Solid, Stage } from "./stage.ts";

const REST = "*";
/** As shares of the scene's longest side, and of an arrow. */
const ARROW = { dipole: 0.09, wave: 0.3, head: 0.25 };
/** With more probes, their names would hide the device. */
const MOST_NAMED_PROBES = 12;

function materialParts({ spec, domain, show }: Model): FacePart[] {
  return Object.entries(spec.materials).flatMap(([key, material], index): FacePart[] => {
    if (material === "pec" || isVacuum(material)) return [];
    const isOwner = (cell: number) => domain.materialOf[cell] === index;
    const label = `${key === REST ? "the filling" : key}: ${describeMaterial(material, show)}`;
    const faces = skinOf(domain.topology, isOwner);
    return [{ label, role: "medium", solid: domain, faces, isOwner }];
  });
}

function conductorParts({ spec, domain: { cutOut }, show }: Model): FacePart[] {
  if (!cutOut) return [];
  const topology = topologyOf({ ...cutOut, triangles: new Uint32Array(0), groups: [] });
  const names = Object.keys(spec.materials).filter((key) => spec.materials[key] === "pec");
  return [{
    label: `${names.join(", ")}: ${describeMaterial("pec", show)}`,
    role: "conductor",
    solid: { mesh: cutOut, topology },
    faces: boundaryFaces(topology),
    isOwner: () => true,
  }];
}

/** Ports that share their faces share a pin, since two would hide each other. */
function portParts(model: Model): FacePart[] {
  const all = stateOf(model, ports)?.ports ?? [];
  const groups = all.map(({ spec }) => portGroups(spec).join(", "));
  return all.map(({ faces }, i) => {
    const sharing = [...groups.keys()].filter((k) => groups[k] === groups[i]);
    const pin = `${sharing.length > 1 ? "ports" : "port"} ${sharing.map((k) => k + 1).join(", ")}`;
    const label = `port ${i + 1}: ${groups[i]}`;
    return { label, role: "port", solid: model.domain, faces, ...sharing[0] === i && { pin } };
  });
}

function currentParts(model: Model): FacePart[] {
  const { domain } = model;
  return sourcesOf(model).flatMap((source, i): FacePart[] => {
    if (source.kind !== "current") return [];
    const { surface, volume } = source.form;
    const part = { role: "source", solid: domain, pin: `source ${i + 1}` } as const;
    if (surface) return [{ ...part, label: `${part.pin}: surface current`, faces: surface.faces }];
    if (!volume?.cells) return [];
    const cells = new Set(volume.cells);
    const isOwner = (cell: number) => cells.has(cell);
    const faces = skinOf(domain.topology, isOwner);
    return [{ ...part, label: `${part.pin}: current`, faces, isOwner }];
  });
}

const ROLES: ByKind<Part["role"]> = {
  interior: "surface",
  periodic: "periodic",
  pmc: "pmc",
  pec: "conductor",
  absorbing: "absorbing",
  sheet: "sheet",
  metal: "conductor",
  port: "port",
};

/** The named boundaries, the periodic faces and the rest. No face is in two parts, or in `others`. */
function boundaryParts(model: Model, others: readonly FacePart[]): FacePart[] {
  const { spec, domain, show } = model;
  const stage = new Stage(wholeBox(model), model.scales);
  // A conductor's volume has faces of its own, so faces are told by where they are.
  const placeOf = (solid: Solid, face: number) => String(stage.place(faceCentre(solid, face)));
  const ofConductors = new Set(
    others.filter(({ solid }) => solid !== domain)
      .flatMap(({ solid, faces }) => Array.from(faces, (face) => placeOf(solid, face))),
  );
  const inMirrors = mirrorAxes(spec).flatMap((
    axis,
  ) => [...model.facesOfKey[mirrorGroup(axis)] ?? []]);
  const taken = new Set([...facesOfKind(domain, "port"), ...inMirrors]);
  const parts: FacePart[] = [];
  const add = (label: string, kind: FaceKind, candidates: Uint32Array) => {
    const faces = candidates.filter((face) =>
      !taken.has(face) && !(ofConductors.size > 0 && ofConductors.has(placeOf(domain, face)))
    );
    faces.forEach((face) => taken.add(face));
    parts.push({ label, role: ROLES[kind], solid: domain, faces });
  };
  for (const [key, boundary] of Object.entries(spec.boundaries)) {
    if (key === REST) continue;
    const faces = facesBesideWire(model, domain.mesh, [], key);
    add(`${key}: ${describeBoundary(boundary, show)}`, kindOfSurface(boundary), faces);
  }
  add("periodic faces", "periodic", facesOfKind(domain, "periodic"));
  const rest = spec.boundaries[REST] ?? "pec";
  const walls = boundaryFaces(domain.topology);
  add(`walls: ${describeBoundary(rest, show)}`, kindOfSurface(rest), walls);
  return parts;
}

/** The ends of the lines of an arrow about `middle`. */
function arrow(middle: Vector3, direction: readonly number[], length: number): Vector3[] {
  const along = unit(direction);
  const tip = moved(middle, length / 2, along);
  const neck = moved(tip, -ARROW.head * length, along);
  const barb = (side: number, axis: Vector3) =>
    moved(neck, side * ARROW.head * length / 3, across(axis, along));
  const barbs = AXES.flatMap((axis) => [tip, barb(-1, axis), tip, barb(1, axis)]);
  return [moved(middle, -length / 2, along), tip, ...barbs];
}

/** Two points for each line of a current in a wire, and none for another source. */
function wireEnds({ source, domain }: Model, given: object): Vector3[] {
  if (!("line_current" in given && "group" in given)) return [];
  const vertices = curveLines(source, [], domain.mesh, String(given.group));
  return Array.from(vertices, (at) => vertexPoint(domain, at));
}

const endsOfWire = ({ domain }: Model, { pieces }: NamedWire) =>
  pieces.flatMap(endsOf).map((vertex) => vertexPoint(domain, vertex));

function middleOfWhole({ spec }: Model, points: Vector3[]): Vector3 {
  return middleOf([...points, ...points.map((point) => reflected(point, mirrorAxes(spec)))]);
}

function wireParts(model: Model, stage: Stage): Part[] {
  return stateOf(model, wires)!.map((wire): Part => {
    const { name, path, condition } = wire;
    const ends = endsOfWire(model, wire);
    const shape = stage.meshLinesOf(ends);
    if (condition) {
      const label = `${name}: wire, ${describeBoundary(condition, model.show, true)}`;
      return { label, role: ROLES[kindOfSurface(condition)], ...shape };
    }
    const text = `port ${Number(path[1]) + 1}`;
    const pins = [{ at: stage.place(middleOfWhole(model, ends)), text }];
    return { label: `${text}: ${name}`, role: "port", ...shape, pins };
  });
}

function lineSourceParts(model: Model, stage: Stage): Part[] {
  const size = longestSide(stage.box);
  return stateOf(model, sources)!.specs.flatMap((given, i): Part[] => {
    const part = (kind: string, at: Vector3, shape: Shape): Part[] => [{
      label: `source ${i + 1}: ${kind}`,
      role: "source",
      ...shape,
      pins: [{ at: stage.place(at), text: `source ${i + 1}` }],
    }];
    if ("dipole" in given) {
      const { dipole, direction } = given;
      return part("dipole", dipole, stage.linesOf(arrow(dipole, direction, ARROW.dipole * size)));
    }
    if ("plane_wave" in given) {
      const back = -ARROW.wave * size / Math.hypot(...given.plane_wave);
      const at = moved(middleOf([stage.box.min, stage.box.max]), back, given.plane_wave);
      const travel = arrow(at, given.plane_wave, ARROW.wave * size);
      const field = arrow(at, given.polarization, ARROW.dipole * size);
      return part("plane wave (short arrow: E)", at, stage.linesOf([...travel, ...field]));
    }
    const ends = wireEnds(model, given);
    if (ends.length === 0) return [];
    return part("current in a wire", ends[Math.floor(ends.length / 2)], stage.meshLinesOf(ends));
  });
}

function probeParts(model: Model, stage: Stage): Part[] {
  const points = Object.entries(stateOf(model, probes)!.points);
  const pins = points.map(([name, at]) => (
    { at: stage.place(at), text: points.length > MOST_NAMED_PROBES ? "" : name }
  ));
  return pins.length > 0 ? [{ label: "probes", role: "probe", ...NO_SHAPE, pins }] : [];
}

/** Where the picture leaves out some of the mesh. */
function frameParts(model: Model, stage: Stage): Part[] {
  if (JSON.stringify(stage.box) === JSON.stringify(wholeBox(model))) return [];
  const { min, max } = stage.box;
  const points = [min, max].flatMap(([x]) =>
    [min, max].flatMap(([, y]) => [min, max].map(([, , z]): Vector3 => [x, y, z]))
  );
  const lines = [0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3, 4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7];
  const label = `frame: the mesh goes on ${
    model.domain.layer ? "to its matched layer" : "beyond it"
  }`;
  return [{ label, role: "layer", ...stage.shapeOf({ points, triangles: [], lines }) }];
}

/** The points of the parts that have no faces. */
function markedPoints(model: Model): Vector3[] {
  const ofSources = stateOf(model, sources)!.specs
    .flatMap((given) => "dipole" in given ? [given.dipole] : wireEnds(model, given));
  return [...ofSources, ...Object.values(stateOf(model, probes)!.points)];
}

/** The stage that frames a device and reaches to some `planes`, and the means to draw its parts. */
export function stageDevice(model: Model, planes: readonly Plane[]) {
  const bodies = [...materialParts(model), ...conductorParts(model)];
  const feeds = [...portParts(model), ...currentParts(model)];
  const faces = [...bodies, ...boundaryParts(model, [...bodies, ...feeds]), ...feeds];
  const onWires = stateOf(model, wires)!.flatMap((wire) => endsOfWire(model, wire));
  const frame = reaching(frameOf(model, faces, markedPoints(model), onWires), planes);
  const mirrors = mirrorAxes(model.spec);
  const stage = new Stage(unfoldedBox(frame, mirrors), model.scales, mirrors);
  const parts = (): Part[] => [
    ...stage.drawFaces(faces),
    ...wireParts(model, stage),
    ...lineSourceParts(model, stage),
    ...probeParts(model, stage),
    ...frameParts(model, stage),
  ];
  return { stage, parts };
}

/** Where the device is fed: the middle of its ports, or its first dipole. */
export function feedPoint(model: Model): Vector3 | undefined {
  const { domain } = model;
  const middles = (stateOf(model, ports)?.ports ?? []).map(({ faces, port }) => {
    const vertices = isOnWire(port) ? port.pieces.flatMap(endsOf) : verticesOfFaces(domain, faces);
    return middleOf(Array.from(vertices, (at) => vertexPoint(domain, at)));
  });
  if (middles.length > 0) return middleOfWhole(model, middles);
  return sourcesOf(model).find((source) => source.kind === "dipole")?.position;
}
