/** A perfectly matched layer. On each of its sides it is a slab of the mesh's bounding box. */
import { z } from "zod";
import { listed, rounded } from "../../../../base/display.ts";
import { layerCells, type LayerShape } from "../../../../fem/layer.ts";
import { SIDES } from "../../../../linalg/vector3.ts";
import { formatExtent, meshBox } from "../../../../mesh/extent.ts";
import type { Mesh } from "../../../../mesh/mesh.ts";
import { isPeriodicAlong } from "../../../../mesh/periodic/periodicity.ts";
import { lowestIndex } from "../../../../physics/media/refraction.ts";
import { layerAlong, roomFor, sidesOf } from "../../../../physics/open_space/sides.ts";
import { tuneLayer } from "../../../../physics/open_space/tuning.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Feature } from "../../core/feature.ts";
import type { CaseWith, CoreCase } from "../../core/keys.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import { demandedBand, type Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { withUnit } from "../../core/wording.ts";
import { adviseOnBand, checkIntruders } from "./advice.ts";
import { checkSlabs, straightenInLayer } from "./checks.ts";
import { adviseOnSheets, checkMaterial } from "./contents.ts";

const pmlSchema = z.strictObject({
  thickness: z.union([z.number().positive(), z.string()]).describe(
    "Inwards from the mesh's bounding box.",
  ),
  sides: z.array(z.enum(SIDES)).min(1).optional().describe(
    "Its sides; all but periodic ones unless given.",
  ),
  strength: z.number().min(1).max(100).optional().describe(
    "Multiplies its absorption, for waves near cut-off. Thicken it likewise.",
  ),
  damp_flat_cells: z.boolean().optional().describe(
    "Stabilises very flat cells, with a shorter step there.",
  ),
});

type PmlSpec = z.infer<typeof pmlSchema>;

const keys = { pml: pmlSchema.optional().describe("A perfectly matched layer, for open space.") };
type LayerCase = CaseWith<typeof keys, "pml">;

/** What a run must know of its layer, beside `domain.layer`. */
export interface Pml extends PmlSpec {
  /** How many tetrahedra reach into it, and the fewest across it on any side. */
  cellCount: number;
  cellsAcross: number;
}

/** A case without any frequency is judged at wavelengths of so many times the thickness. */
const USUAL_WAVELENGTHS = { longest: 10, shortest: 1 };

async function readSlabs(spec: LayerCase, { read, show, refuse }: Reader, mesh: Mesh) {
  const { pml } = spec;
  const thickness = await read.length(["pml", "thickness"], pml.thickness);
  const box = meshBox(mesh);
  const sides = sidesOf(box).filter(({ name, axis, outwards }) => {
    if (outwards < 0 && mirrorAxes(spec).includes(axis)) return false;
    if (!pml.sides) return !isPeriodicAlong(mesh, axis);
    if (!pml.sides.includes(name)) return false;
    if (!isPeriodicAlong(mesh, axis)) return true;
    const message = `the mesh is periodic along ${name[0]}, so no wave leaves at "${name}". ` +
      "Take that side out.";
    throw refuse(["pml", "sides", pml.sides.indexOf(name)], message);
  });
  if (sides.length === 0) {
    const message = "the mesh is periodic along x, y and z, so it has no side for a layer.";
    throw refuse(["pml"], `${message} Remove it.`);
  }
  const slabs = layerAlong(sides, thickness);
  for (const [axis, room] of roomFor(slabs, box).entries()) {
    if (thickness < (1 - 1e-9) * room) continue;
    const message = `a layer of ${show.length(thickness)} leaves no inside along ${"xyz"[axis]}: ` +
      `it lies within the mesh, which spans ${formatExtent(box)}. Enlarge the mesh, make the ` +
      `layer thinner than ${show.length(room)}, or name fewer "sides".`;
    throw refuse(["pml", "thickness"], message);
  }
  return slabs;
}

/** They lie in the box of the mesh as it was before it was straightened. */
const foundSlabs = new WeakMap<PmlSpec, LayerShape>();

/** Those of a case whose mesh has been reshaped, if it has a layer. */
export const slabsOf = ({ pml }: CoreCase & { pml?: PmlSpec }) => pml && foundSlabs.get(pml);

/** The domain has its fitted media, and no ports yet. */
function read({ pml }: LayerCase, model: Model): Pml {
  const { domain, demands, mostEcho } = model;
  const slabs = foundSlabs.get(pml)!;
  const cells = layerCells(domain.mesh, slabs);
  if (cells.length === 0) {
    const message = 'the whole layer lies in "pec" volumes, which no wave enters. Make it ' +
      'thicker, or name other "sides".';
    throw model.refuse(["pml"], message);
  }
  const cellsAcross = checkSlabs(model, slabs, cells);
  const inLayer = new Set(cells.map((cell) => domain.materialOf[cell]));
  const index = lowestIndex(domain, inLayer);
  const frequencyOf = (wavelengths: number) => 1 / (wavelengths * index * slabs.thickness);
  const { longest, shortest } = USUAL_WAVELENGTHS;
  const band = demandedBand(model) ?? [frequencyOf(longest), frequencyOf(shortest)];
  for (const material of inLayer) checkMaterial(model, material, band);
  adviseOnSheets(model, slabs);

  const asked = demands.flatMap(({ spectrum }) => spectrum).filter((frequency) => frequency > 0);
  const lowest = asked.length > 0 ? Math.min(...asked) : undefined;
  const tuned = tuneLayer(slabs, { cellsAcross, index, lowest, mostEcho, factor: pml.strength });
  model.domain = { ...domain, layer: { ...tuned, dampsFlatCells: pml.damp_flat_cells } };
  const ifOther = 'matched layer was tuned to another band, since "resonances" was different. ' +
    "Restore that key";
  model.settings.push({ key: "layer", values: [tuned.strength, tuned.shift], ifOther });
  return { ...pml, cellCount: cells.length, cellsAcross };
}

export const layer = {
  keys,
  key: "pml",
  async reshape(spec, reader, mesh) {
    const slabs = await readSlabs(spec, reader, mesh);
    foundSlabs.set(spec.pml, slabs);
    return straightenInLayer(reader, mesh, slabs);
  },
  read,
  advise(_, model) {
    checkIntruders(model, model.domain.layer!);
    adviseOnBand(model, model.domain.layer!);
  },
  forecast({ cellCount, cellsAcross }) {
    const across = `${rounded(cellsAcross, 2)} or more across it`;
    return { lines: [`matched layer: ${formatCount(cellCount)} cells, ${across}`] };
  },
  report: {
    present({ spec: { pml, mesh }, show }) {
      const thickness = withUnit(pml.thickness, show.unit(`${mesh.unit}`));
      const sides = pml.sides ? listed(pml.sides) : "all six sides";
      const line = `A perfectly matched layer, ${thickness} thick, lines ${sides}.`;
      return { facts: { Boundaries: [line] } };
    },
  },
} satisfies Feature<LayerCase, Pml>;
