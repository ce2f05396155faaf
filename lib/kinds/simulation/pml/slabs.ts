/** Where a case's matched layer lies. On each of its sides it is a slab of the bounding box. */
import { expandElement } from "../../../case/shared_schema.ts";
import type { LayerShape } from "../../../fem/layer.ts";
import { type Box, formatExtent, meshBox } from "../../../mesh/extent.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { isPeriodicAlong } from "../../../mesh/periodic/periodicity.ts";
import { layerAlong, roomFor, sidesOf } from "../../../physics/open_space/sides.ts";
import { showLength } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import type { PmlSpec } from "./schema.ts";

async function readThickness(read: CaseReader, { thickness }: PmlSpec): Promise<number> {
  if (typeof thickness === "number") return thickness;
  return await read.positive(["pml", "thickness"], thickness, "length") / read.scales.length;
}

function refuseNoInside(read: CaseReader, box: Box, layer: LayerShape): void {
  const { thickness } = layer;
  for (const [axis, room] of roomFor(layer, box).entries()) {
    const name = "xyz"[axis];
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
): Promise<LayerShape | undefined> {
  if (!pml) return undefined;
  if (expandElement(element).name === "N1") {
    const message = 'a matched layer needs a lumped mass, which N1 lacks. Use "element": "EJ1", ' +
      'or an "absorbing" boundary.';
    throw read.source.refuse(["pml"], message);
  }
  const thickness = await readThickness(read, pml);
  const box = meshBox(mesh);
  const sides = sidesOf(box).filter(({ name, axis }) => {
    if (!pml.sides) return !isPeriodicAlong(mesh, axis);
    if (!pml.sides.includes(name)) return false;
    if (!isPeriodicAlong(mesh, axis)) return true;
    const message = `the mesh is periodic along ${name[0]}, so no wave leaves at "${name}". ` +
      "Take that side out.";
    throw read.source.refuse(["pml", "sides", pml.sides.indexOf(name)], message);
  });
  if (sides.length === 0) {
    const message =
      "the mesh is periodic along x, y and z, so it has no side for a layer. Remove it.";
    throw read.source.refuse(["pml"], message);
  }
  const found = layerAlong(sides, thickness);
  refuseNoInside(read, box, found);
  return found;
}
