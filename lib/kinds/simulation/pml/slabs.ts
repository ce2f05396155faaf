/** Where a case's matched layer lies. On each of its sides it is a slab of the bounding box. */
import { expandElement } from "../../../case/shared_schema.ts";
import type { LayerShape } from "../../../fem/layer.ts";
import { type Box, formatExtent, meshBox } from "../../../mesh/extent.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { isPeriodicAlong } from "../../../mesh/periodic/periodicity.ts";
import { showLength } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import { type PmlSpec, SIDES } from "./schema.ts";

/** A point this far into the layer, as a share of its thickness, counts as on its face. */
export const ON_FACE = 1e-6;

export interface Slab {
  side: typeof SIDES[number];
  axis: number;
  /** 1 on the upper side, and −1 on the lower one. */
  outwards: number;
  /** The coordinate of its face towards the inside. */
  start: number;
}

/** Lengths are in the mesh's unit. */
export interface Slabs extends LayerShape {
  slabs: Slab[];
}

/** How far a point is into a slab, as a share of its thickness. It is negative before the slab. */
export function depthInSlab({ thickness }: Slabs, slab: Slab, point: ArrayLike<number>): number {
  return slab.outwards * (point[slab.axis] - slab.start) / thickness;
}

export function isInLayer(slabs: Slabs, point: ArrayLike<number>): boolean {
  return slabs.slabs.some((slab) => depthInSlab(slabs, slab, point) > ON_FACE);
}

async function readThickness(read: CaseReader, { thickness }: PmlSpec): Promise<number> {
  if (typeof thickness === "number") return thickness;
  return await read.positive(["pml", "thickness"], thickness, "length") / read.scales.length;
}

function refuseNoInside(read: CaseReader, box: Box, { slabs, thickness }: Slabs): void {
  for (const [axis, name] of [..."xyz"].entries()) {
    const count = slabs.filter((slab) => slab.axis === axis).length;
    const room = (box.max[axis] - box.min[axis]) / count;
    if (thickness < (1 - 1e-9) * room) continue;
    throw read.source.refuse(
      ["pml", "thickness"],
      `a layer of ${showLength(read, thickness)} leaves no inside along ${name}: it lies within ` +
        `the mesh, which spans ${formatExtent(box)}. Enlarge the mesh, make the layer thinner ` +
        `than ${showLength(read, room)}, or name fewer "sides".`,
    );
  }
}

/** Undefined for a case without a layer. */
export async function readSlabs(
  { pml, element }: SimulationCase,
  read: CaseReader,
  mesh: Mesh,
): Promise<Slabs | undefined> {
  if (!pml) return undefined;
  if (expandElement(element).name === "N1") {
    const message = 'a matched layer needs a lumped mass, which N1 lacks. Use "element": "EJ1", ' +
      'or an "absorbing" boundary.';
    throw read.source.refuse(["pml"], message);
  }
  const thickness = await readThickness(read, pml);
  const box = meshBox(mesh);
  const min: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  const max: [number, number, number] = [Infinity, Infinity, Infinity];
  const slabs: Slab[] = [];
  for (const [index, side] of SIDES.entries()) {
    if (pml.sides && !pml.sides.includes(side)) continue;
    const axis = Math.floor(index / 2);
    if (isPeriodicAlong(mesh, axis)) {
      if (!pml.sides) continue;
      const message = `the mesh is periodic along ${side[0]}, so no wave leaves at "${side}". ` +
        "Take that side out.";
      throw read.source.refuse(["pml", "sides", pml.sides.indexOf(side)], message);
    }
    const isUpper = index % 2 === 1;
    const start = isUpper ? box.max[axis] - thickness : box.min[axis] + thickness;
    (isUpper ? max : min)[axis] = start;
    slabs.push({ side, axis, outwards: isUpper ? 1 : -1, start });
  }
  if (slabs.length === 0) {
    const message =
      "the mesh is periodic along x, y and z, so it has no side for a layer. Remove it.";
    throw read.source.refuse(["pml"], message);
  }
  const found = { inner: { min, max }, thickness, slabs };
  refuseNoInside(read, box, found);
  return found;
}
