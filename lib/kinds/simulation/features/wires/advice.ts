/** Where the cells do not suit a wire, and what lies too near to one. */
import { cellFinder, vertexPoint } from "../../../../fem/simplices.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import { connected } from "../../../../linalg/connected.ts";
import { dot, sum } from "../../../../linalg/dense.ts";
import { minus, moved, unit } from "../../../../linalg/vector3.ts";
import { buildPointTree, visitLeaves } from "../../../../mesh/point_tree.ts";
import { distanceToSegment, wayTo } from "../../../../mesh/shapes/distances.ts";
import { BESIDE } from "../../../../mesh/shapes/sizing/sharp_edges.ts";
import { refractiveIndex } from "../../../../physics/media/refraction.ts";
import { verticesOfSource } from "../../../../physics/sources/source.ts";
import type { Calibration } from "../../../../physics/wires/calibration.ts";
import { LEAST_ERROR, meanEdge, shiftIn, shiftOfCoil } from "../../../../physics/wires/fit.ts";
import {
  endsOf,
  lengthOf,
  type Piece,
  simpleWalk,
  walksAlong,
} from "../../../../physics/wires/wire.ts";
import { admittanceAt } from "../../../../signal/circuit.ts";
import { sampleBand } from "../../../../signal/spacing.ts";
import { stateOf } from "../../core/feature.ts";
import { demandedBand, highestFrequency, type Model } from "../../core/model.ts";
import { percent } from "../../core/wording.ts";
import { probes } from "../probes/probes.ts";
import { sourcesOf } from "../sources/sources.ts";
import { type NamedWire, showVertex } from "./named_wires.ts";

/** The mean edge of the cells at a vertex of a wire, in its radii. */
const RADII = { least: 2, enough: 4, usual: 6 };
/** With the error of any mesh and that of the tips, 1 % is no longer safe. Sizes of λ/32 are usual. */
const SHIFT = { notable: 3.5e-3, usual: 1.5e-3 };
/** Of a load's own admittance. */
const NOTABLE_STRAY = 0.05;
/** Between two wires, over the length of an edge. A line's impedance is 0.4 % off there. */
const LEAST_GAP = 0.395;
const SAMPLES = 8;
/** In radians: the sharpest bend that belongs to a curve, and the least sum of those of a coil. */
const BENDS = { sharpest: 0.8, ofCoil: 3 * Math.PI };
/**
 * For each wavelength of its wire, a helix's directivity is off by its wave's error and by a `rest`
 * that finer cells do not remove. That is measured on nine turns against nec2c.
 */
const BEAM = { rest: 3e-3, notable: 0.01 };

const mean = (values: number[]) => sum(values) / values.length;

/** Each wire that has pieces, with its vertices, the cells at each, and their mean edge. */
function* withCells<T extends NamedWire>(wires: T[], { domain }: Model) {
  const cellsAt = cellFinder(domain);
  for (const wire of wires.filter(({ pieces }) => pieces.length > 0)) {
    const stations = [...new Set(wire.pieces.flatMap(endsOf))].map((vertex) => {
      const cells = cellsAt(vertex);
      return { vertex, cells, size: mean(cells.map((cell) => meanEdge(domain, cell))) };
    });
    yield { ...wire, stations };
  }
}

export function checkThickness(wires: NamedWire[], model: Model): void {
  const { show, refuse, warn } = model;
  for (const { name, path, pieces: [{ radius }], stations } of withCells(wires, model)) {
    const { vertex, size } = stations.reduce((a, b) => b.size < a.size ? b : a);
    if (size >= RADII.enough * radius) continue;
    const finding = `the wire "${name}" is thick for its cells: at ${showVertex(model, vertex)} ` +
      `their edges are ${show.length(size)} long, and its radius is ${show.length(radius)}`;
    const mend = `Let them be ${show.length(RADII.usual * radius)} long, or draw it as a cylinder.`;
    if (size < RADII.least * radius) throw refuse(path, `${finding}. ${mend}`);
    warn(path, `${finding}, so it may act a radius longer or shorter. ${mend}`);
  }
}

export function adviseOnCoarseCells(wires: NamedWire[], model: Model): void {
  const { domain, show, warn } = model;
  const frequency = highestFrequency(model) ?? 0;
  const worst = withCells(wires, model).map((wire) => {
    const cells = wire.stations.flatMap(({ cells }) => cells);
    return { ...wire, shift: mean(cells.map((c) => shiftIn(domain, c, 2 * Math.PI * frequency))) };
  }).toArray().sort((a, b) => b.shift - a.shift)[0];
  if (!worst || worst.shift <= SHIFT.notable) return;
  const { name, path, stations, shift } = worst;
  const size = mean(stations.map(({ size }) => size));
  const enough = size * (SHIFT.usual / shift) ** (1 / 4);
  const message = `the cells round the wire "${name}" have edges of ${show.length(size)}, which ` +
    `may shift its resonances near ${show.frequency(frequency)} by ${
      percent(Math.min(1, LEAST_ERROR + shift))
    }. ` +
    `Make them ${show.length(enough)} long, along it and beside it.`;
  warn(path, message);
}

/** The sum of a walk's gentle bends. */
function turningOf(walk: Piece[], { domain }: Model): number {
  const tangents = walk.map(({ from, to }) =>
    unit(minus(vertexPoint(domain, to), vertexPoint(domain, from)))
  );
  const bends = tangents.slice(1).map((next, k) => Math.acos(Math.min(1, dot(next, tangents[k]))));
  return sum(bends.filter((bend) => bend <= BENDS.sharpest));
}

/** The error of a coil's wave adds up along it, so a small one can move a long helix's beam. */
export function adviseOnCoils(wires: NamedWire[], model: Model): void {
  const { spec, domain: { materials, materialOf }, show, warn } = model;
  const frequency = "far_field" in spec && spec.far_field ? highestFrequency(model) ?? 0 : 0;
  const coils = wires.flatMap((wire) =>
    walksAlong(wire.pieces).map((pieces) => ({
      ...wire,
      pieces,
      turning: turningOf(pieces, model),
    }))
  ).filter(({ turning }) => turning >= BENDS.ofCoil);
  if (coils.length === 0) return;
  const [{ name, path, size, shift, beam, excess }] = withCells(coils, model).map((coil) => {
    const { pieces, stations, turning } = coil;
    const size = mean(stations.map(({ size }) => size));
    const shift = shiftOfCoil(size, pieces[0].radius, turning / lengthOf(pieces));
    const cells = stations.flatMap(({ cells }) => cells);
    const index = mean(cells.map((cell) => refractiveIndex(materials[materialOf[cell]])));
    const beam = (shift + BEAM.rest) * index * frequency * lengthOf(pieces);
    return {
      ...coil,
      size,
      shift,
      beam,
      excess: Math.max(shift / SHIFT.notable, beam / BEAM.notable),
    };
  }).toArray().sort((a, b) => b.excess - a.excess);
  if (excess <= 1) return;
  const ofBeam = ` Its directivity may be off by ${percent(Math.min(1, beam))}, of which they ` +
    "mend only a part.";
  const message = `the cells round the coil "${name}" have edges of ${show.length(size)}, which ` +
    `may shift its resonances by ${percent(Math.min(1, shift))}. Smaller cells lessen ` +
    `that, down to ${RADII.usual} radii of the wire.`;
  warn(path, beam > BEAM.notable ? message + ofBeam : message);
}

/** The cells between two wires must tell them apart. Those that meet are judged from the next edge on. */
export function adviseOnGaps(wires: NamedWire[], model: Model): void {
  const { domain, show, warn } = model;
  const all = wires.flatMap((wire) =>
    wire.pieces.map((piece) => {
      const [from, to] = endsOf(piece).map((vertex) => vertexPoint(domain, vertex));
      const way = minus(to, from);
      const distanceTo = distanceToSegment(from, to);
      return { wire, piece, middle: moved(from, 1 / 2, way), tangent: unit(way), distanceTo };
    })
  );
  const tree = buildPointTree(Float64Array.from(all.flatMap(({ middle }) => middle)));
  const reach = all.reduce((most, { piece }) => Math.max(most, piece.length), 0);
  let worst;
  for (const { wire, piece, middle, tangent } of all) {
    const near: number[] = [];
    const box = [-reach, reach].flatMap((by) => middle.map((at) => at + by));
    visitLeaves(tree, box, (leaf) => near.push(...leaf));
    for (const other of near.map((k) => all[k])) {
      if (endsOf(other.piece).some((end) => endsOf(piece).includes(end))) continue;
      const gap = other.distanceTo(middle);
      const share = gap / piece.length;
      if (share >= (worst?.share ?? LEAST_GAP)) continue;
      if (Math.abs(dot(wayTo(other.distanceTo, middle), tangent)) > BESIDE) continue;
      worst = { wire, other: other.wire, piece, gap, share };
    }
  }
  if (!worst) return;
  const { wire, other, piece, gap } = worst;
  const message = `near ${showVertex(model, piece.from)} the wire "${wire.name}" runs ` +
    `${show.length(gap)} from ${other === wire ? "itself" : `"${other.name}"`}, on edges of ` +
    `${show.length(piece.length)}, so their coupling may be several per cent off. Make the cells ` +
    `there ${show.length(2 * gap)} long.`;
  warn(wire.path, message);
}

/** A port has its stray capacitance taken out of S. A load keeps it. */
export function adviseOnLoads(wires: NamedWire[], calibration: Calibration, model: Model): void {
  const band = demandedBand(model);
  if (!band) return;
  const omegas = sampleBand(band, SAMPLES).map((frequency) => 2 * Math.PI * frequency);
  for (const { place, admittance } of model.domain.conductions ?? []) {
    if (!("edges" in place) || place.kind !== "load") continue;
    const wire = wires.find(({ pieces }) => pieces.length > 0 && pieces[0].edge === place.edges[0]);
    const gaps = connected(wire?.pieces ?? [], endsOf).map(simpleWalk);
    const strays = gaps.map((gap) => gap ? Math.abs(calibration.strayCapacitance(gap)) : 0);
    // A trap's own admittance vanishes at one frequency, so the band's largest counts.
    const own = Math.max(
      ...omegas.map((omega) => magnitude(admittanceAt(admittance, omega)) / omega),
    );
    const share = Math.max(0, ...strays) / own;
    if (share <= NOTABLE_STRAY) continue;
    const message = `the cells put a capacitance across the load "${wire!.name}", which adds ` +
      `${percent(share)} to its admittance. Make the load longer, or the cells round it smaller.`;
    model.warn(wire!.path, message);
  }
}

export function adviseOnNeighbours(wires: NamedWire[], model: Model): void {
  const { spec, domain, warn } = model;
  const onWire = new Set(wires.flatMap(({ pieces }) => pieces.flatMap(endsOf)));
  const where = "a cell that touches a wire, where the field may be off by a factor of a few";
  const { points, locations } = stateOf(model, probes)!;
  Object.keys(points).forEach((name, i) => {
    if (!locations[i].some(({ cell }) => domain.sleeve!.corners[cell])) return;
    warn(
      ["probes", name],
      `the probe lies in ${where}. Its frequencies hold. Move it further off.`,
    );
  });
  sourcesOf(model).forEach((source, i) => {
    if (source.kind === "plane_wave") return;
    if (!Iterator.from(verticesOfSource(domain, source)).some((v) => onWire.has(v))) return;
    warn(["sources", i], `the source lies in ${where}. Move it further off, or use a port.`);
  });
  if (!("accuracy" in spec) || !(Number(spec.accuracy) < LEAST_ERROR)) return;
  const message = `wires may put a frequency off by ${percent(LEAST_ERROR)} on any mesh, which ` +
    "the error bar leaves out. Draw cylinders for more than that.";
  warn(["accuracy"], message);
}
