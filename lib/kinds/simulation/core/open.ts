/** Puts air and a matched layer round a simulation's shapes. */
import { rounded } from "../../../base/display.ts";
import { SIDES } from "../../../linalg/vector3.ts";
import type { Box } from "../../../mesh/extent.ts";
import { unfoldedBox } from "../../../mesh/mirrors.ts";
import { boxOf } from "../../../mesh/shapes/distances.ts";
import { isSheet, isSolid, isWire, type Shape } from "../../../mesh/shapes/shapes.ts";
import type { Roles } from "../../../mesh/shapes/sizing/metal.ts";
import {
  ALL_SIDES,
  axisOf,
  boxFrom,
  capBehind,
  endedAt,
  finiteExtent,
  levelOf,
  liesIn,
  prismOf,
  runsTo,
  widened,
} from "../../../mesh/shapes/surround.ts";
import type { Band } from "../../../signal/spacing.ts";
import { mirrorAxes } from "./mirrors.ts";
import type { Reader } from "./reader.ts";
import { type DrawnCase, sidesIn, wavePortsOf } from "./roles.ts";

/** The layer's thickness in sizes. With two cells it reflects about 1 %, and passes need three. */
const SIZES_ACROSS = { usual: 2.2, forPasses: 3 };
/** The room before it, in the longest wavelengths. From 1/12 on, it leaves a near field alone. */
const ROOM = 1 / 6;
/** And at least so many sizes. In the cells next to a device, the flux is several per cent off. */
const SIZES_IN_ROOM = { antenna: 1.4, planeWave: 2 };
/** The room holds so many decay lengths of a lattice's slowest evanescent field, up to a wavelength. */
const DECAY_LENGTHS = 1.5;
/** So many sizes span a period. */
const SIZES_A_PERIOD = 2;
/** The layer's cells can grow if they are flatter than this, unless they are damped. */
const FLAT = 1 / 10;
const CAP_GROUP = "(behind a port)";

/** The shapes as they were drawn, and what is known of them. */
export interface Device {
  shapes: Shape[];
  /** The box round their finite coordinates. */
  extent: Box;
  roles: Roles;
}

export interface Opening {
  /** The added air's group, and the largest size that its waves and the case allow. */
  air: string;
  size: number;
  band: Band;
  /** The case's own room before the layer. */
  room?: number;
  /** The walls that the case names. They stay where the shapes end. */
  walls: number[];
  periodicAxes: number[];
}

/** Refuses a box in which the shapes give no place for some wall. */
export function checkWalls({ refuse }: Reader, box: Box): Box {
  const axis = [0, 1, 2].find((k) => !(box.max[k] - box.min[k] > 0));
  if (axis === undefined) return box;
  const message =
    `the shapes span no finite length along ${"xyz"[axis]}, so the walls there have ` +
    'no place. List a box of "air" first, which reaches up to them.';
  throw refuse(["mesh", "shapes"], message);
}

/** Whether an endless sheet of metal closes a side, with nothing beyond it and no hole in it. */
function isGround({ shapes, roles }: Device, reach: Box, walls: number[], side: number): boolean {
  const sheets = shapes.filter((shape) => liesIn(reach, side, shape));
  const spans = (sheet: Shape, other: number) =>
    axisOf(other) === axisOf(side) || runsTo(sheet, other) ||
    walls.includes(other) && levelOf(boxOf(sheet), other) === levelOf(reach, other);
  return levelOf(reach, side) !== levelOf(reach, side ^ 1) &&
    !shapes.some((shape) => runsTo(shape, side)) &&
    sheets.every(({ group }) => roles.isMetal(group) || roles.isWavePort(group)) &&
    sheets.some((sheet) => roles.isMetal(sheet.group) && ALL_SIDES.every((k) => spans(sheet, k)));
}

/** A wave port lies on the boundary, so the mesh gets a hole behind each that is in the open. */
function capsOf({ shapes, extent, roles }: Device, closed: number[]): Shape[] {
  const ended = shapes.map((shape) => endedAt(widened(extent, ALL_SIDES, 1), shape));
  return shapes.filter(isSheet)
    .filter((port) => roles.isWavePort(port.group) && !closed.some((k) => liesIn(extent, k, port)))
    .flatMap((port) => capBehind(port, ended, extent) ?? [])
    .map((cap, i) => ({ ...cap, group: CAP_GROUP, isVoid: true, origin: -10 - i }));
}

function roomFor(wavelength: number, [bottom, top]: Band, periods: number[]): number {
  const decays = periods.filter((period) => period < wavelength)
    .map((period) => 1 / (2 * Math.PI * Math.sqrt(period ** -2 - wavelength ** -2)));
  const ofLattice = Math.min(wavelength, DECAY_LENGTHS * Math.max(0, ...decays));
  return Math.max(ROOM * wavelength * top / bottom, ofLattice);
}

function refuseWavePortsInLayer(spec: DrawnCase, { refuse }: Reader, device: Device): void {
  const endless = device.shapes.find((shape) =>
    device.roles.isWavePort(shape.group) && ALL_SIDES.some((side) => runsTo(shape, side))
  );
  const wall = sidesIn(wavePortsOf(spec))[0];
  if (!endless && wall === undefined) return;
  const message = `the wave port "${endless?.group ?? SIDES[wall]}" would reach into the matched ` +
    "layer. Draw it as a sheet of its own across the end of the line or guide.";
  throw refuse(["mesh", "open"], message);
}

/** The shapes with the air first, the largest size, and the keys that this implies. */
export async function surround(spec: DrawnCase, reader: Reader, device: Device, opening: Opening) {
  const { shapes, extent, roles } = device;
  const { air, band, walls, periodicAxes } = opening;
  const { pml, far_field, sources = [], probes = {} } = spec;
  refuseWavePortsInLayer(spec, reader, device);
  const points = [
    ...sources.flatMap(({ dipole }) => dipole ? [dipole] : []),
    ...Object.values(probes),
  ];
  const reach = finiteExtent([prismOf(extent)], points);
  const grounds = ALL_SIDES.filter((side) => isGround(device, reach, walls, side));
  const sides = pml?.sides
    ? sidesIn(pml.sides)
    : ALL_SIDES.filter((side) => !walls.includes(side) && !grounds.includes(side));
  if (sides.length === 0) {
    const message = "the case names all six walls, so none is open. Take those that are out of it.";
    throw reader.refuse(["mesh", "open"], message);
  }
  const closed = ALL_SIDES.filter((side) => !sides.includes(side));
  const caps = capsOf(device, closed);
  // A probe on one side must not make the air lopsided.
  const capped = unfoldedBox(finiteExtent([prismOf(reach), ...caps]), mirrorAxes(spec));
  const core = boxFrom((side) => {
    if (closed.includes(side)) return levelOf(extent, side);
    return Number.isFinite(levelOf(capped, side)) ? levelOf(capped, side) : 0;
  });

  const periods = periodicAxes.map((axis) => extent.max[axis] - extent.min[axis]);
  checkWalls(reader, widened(core, sides, 1));
  const own = pml && await reader.read.length(["pml", "thickness"], pml.thickness);
  const wanted = Math.min(opening.size, ...periods.map((period) => period / SIZES_A_PERIOD));
  const across = SIZES_ACROSS[spec.accuracy ? "forPasses" : "usual"];
  const thickness = own ?? rounded(across * wanted);
  // A thickness that has only been rounded leaves the size alone.
  const size = Math.min(wanted, 1.01 * thickness / across);
  // A plane wave enters through a ring of cells, and the far field is taken in another.
  const rings = sources.some((source) => source.plane_wave) ? 2 : 1;
  const radiates = Boolean(far_field) || shapes.some(isWire);
  const forRings = size *
    (rings > 1 ? SIZES_IN_ROOM.planeWave : radiates ? SIZES_IN_ROOM.antenna : 0);
  const usual = Math.max(roomFor(roles.wavelength(air), band, periods), forRings);
  const room = opening.room ?? rounded(usual);
  const margins = [room + thickness, room, room / 2].slice(0, rings + 1);
  const boxes = margins.map((margin) => widened(core, sides, margin));
  const added = boxes.map((box, i): Shape => ({ ...prismOf(box), group: air, origin: -1 - i }));

  const hasFlatCells = shapes.some((shape) => {
    if (!isSolid(shape) || roles.isFilled(shape.group)) return false;
    const { min, max } = boxOf(endedAt(boxes[0], shape));
    return sides.some((side) => runsTo(shape, side)) &&
      max.some((x, k) => x - min[k] < FLAT * size);
  });
  const ground = grounds.length === 1 && closed.includes(grounds[0]) && SIDES[grounds[0]];
  return {
    shapes: [...added, ...caps, ...shapes.map((shape) => endedAt(boxes[0], shape))],
    size,
    implied: {
      pml: {
        thickness,
        sides: sides.map((side) => SIDES[side]),
        ...hasFlatCells && { damp_flat_cells: true },
        ...pml,
      },
      ...far_field && ground && { far_field: { ground, ...far_field } },
    },
  };
}
