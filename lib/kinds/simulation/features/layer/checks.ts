/** Refuses or warns of a slab that has too few cells, is not filled, or holds what it cannot take. */
import { rounded } from "../../../../base/display.ts";
import { kindOfFace } from "../../../../fem/face_kinds.ts";
import type { LayerShape } from "../../../../fem/layer.ts";
import { faceCentre } from "../../../../fem/simplices.ts";
import { formatPoint, meshBox } from "../../../../mesh/extent.ts";
import type { Mesh } from "../../../../mesh/mesh.ts";
import {
  hasUnstablePole,
  IS_MATCHED,
  isDiagonal,
  worstMismatch,
} from "../../../../physics/open_space/layer_media.ts";
import { isInLayer } from "../../../../physics/open_space/sides.ts";
import { obstructedSlabs, thinnestSlab } from "../../../../physics/open_space/slab_survey.ts";
import { straightened } from "../../../../physics/open_space/straighten.ts";
import type { Band } from "../../../../signal/spacing.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent, showPoint } from "../../core/wording.ts";

/** A layer reflects about 8 % with one cell across it, 1.2 % with two and 0.3 % with three. */
const CELLS_ACROSS = { least: 0.9, enough: 1.8, usual: 3 };
/** The share of a slab's cross-section in which the mesh may end early. */
const MOST_UNFILLED = 0.25;
/** Of |ε − ε∞| / ε∞. Up to a quarter of it is reflected. */
const MISMATCH = { notable: 0.15, most: 0.4 };
const MEND = 'End it before the layer, or use an "absorbing" boundary where it leaves the mesh.';
/**
 * A bulge of this share of its edge belongs to a circle of 12 edges. The polygon has 4.5 % less
 * area, and a coaxial line reflects about 1 % where it turns into such a polygon.
 */
const NOTABLE_BULGE = 0.066;

/** The layer steps straight tetrahedra only. Warns where that moves a curved surface. */
export function straightenInLayer({ show, warn }: Reader, mesh: Mesh, shape: LayerShape): Mesh {
  const found = straightened(mesh, shape);
  if (!found || found.worst.share <= NOTABLE_BULGE) return found?.mesh ?? mesh;
  const { point, bulge, share } = found.worst;
  const message = `${found.cells} curved tetrahedra reach into the layer, which makes them ` +
    `straight. That moves the surface near ${formatPoint(meshBox(mesh), point)} by ` +
    `${show.length(bulge)}, or ${percent(share)} of an edge. Refine the surface there, or keep ` +
    "it a cell away from the layer.";
  warn(["pml"], message);
  return found.mesh;
}

/** The fewest cells across any slab. Refuses too few, and warns of few. */
export function countCellsAcross({ domain, show, refuse, warn }: Model, layer: LayerShape) {
  const { side, count } = thinnestSlab(domain, layer);
  if (count >= CELLS_ACROSS.enough) return count;
  const path = ["pml", "thickness"];
  const { thickness } = layer;
  const { usual, least } = CELLS_ACROSS;
  const finding = `the layer is too thin for its cells: at ${side.name} ` +
    `it has ${rounded(count, 2)} across it`;
  const mend = `For ${usual} cells make it ${show.length(thickness * usual / count)} thick, ` +
    `or give its cells a size of ${show.length(thickness / usual)}.`;
  if (count < least) throw refuse(path, `${finding}, and would be a mirror. ${mend}`);
  warn(path, `${finding}, and reflects several per cent. ${mend}`);
  return count;
}

/** Refuses a mesh that does not fill a slab, and warns of the first thing that ends in one. */
export function checkSlabs(
  { domain, refuse, warn }: Model,
  layer: LayerShape,
  cells: Uint32Array,
) {
  const warnings: string[] = [];
  for (const { side: { name }, point, unfilled } of obstructedSlabs(domain, layer, cells)) {
    const where = showPoint(domain, point);
    if (unfilled > MOST_UNFILLED) {
      throw refuse(
        ["pml"],
        `the mesh does not fill the layer at ${name}: ${percent(unfilled)} of ` +
          `its cross-section ends early, as near ${where}, and would reflect. Make the mesh a ` +
          `box there, or leave ${name} out of "sides". A round mesh takes an "absorbing" ` +
          "boundary.",
      );
    }
    const message = `a material, a conductor or a wall ends inside the layer at ${name}, ` +
      `near ${where}. The layer lies within the mesh, and what is in it is not seen as it is. ` +
      `Let it run straight through to the outer face, end it before the layer, or leave ` +
      `${name} out of "sides".`;
    warnings.push(message);
  }
  if (warnings.length > 0) warn(["pml"], warnings[0]);
}

/** Refuses a material that the layer cannot take. */
export function checkMaterial(
  model: Model,
  material: number,
  band: Band,
): void {
  const { domain, show, refuse, warn } = model;
  const name = model.materialNames[material];
  const path = ["materials", name];
  const reaches = `"${name}" reaches into the matched layer`;
  for (const key of ["epsilon", "mu"] as const) {
    if (isDiagonal(domain.materials[material][key])) continue;
    const message = `${reaches}, which cannot take a tensor with entries off the diagonal. ${MEND}`;
    throw refuse([...path, key], message);
  }
  const { frequency, mismatch, isNegative } = worstMismatch(domain, material, band);
  const at = `at ${show.frequency(frequency)}`;
  if (isNegative) {
    const message = `${reaches}, and its permittivity is negative ${at}. The layer would ` +
      `amplify the waves along it. ${MEND}`;
    throw refuse(path, message);
  }
  if (hasUnstablePole(domain, material)) {
    const message = `${reaches}, in which a Drude or Lorentz pole is unstable, even one far from ` +
      `the band. ${MEND} Or give it a constant "epsilon" and a "loss_tangent".`;
    throw refuse([...path, "poles"], message);
  }
  if (mismatch <= MISMATCH.notable) return;
  const finding = `${reaches}, which is matched to a constant, lossless permittivity. Loss and ` +
    `dispersion change it by ${percent(mismatch)} ${at}`;
  if (mismatch > MISMATCH.most) {
    const limit = `${100 * MISMATCH.most} %`;
    throw refuse(path, `${finding}, and the layer takes at most ${limit}. ${MEND}`);
  }
  const reflected = `so up to ${rounded(25 * mismatch, 2)} % of a wave is reflected`;
  warn(path, `${finding}, ${reflected}. ${MEND}`);
}

export function adviseOnSheets({ domain, facesOfKey, warn }: Model, layer: LayerShape): void {
  for (const [name, faces] of Object.entries(facesOfKey)) {
    const face = faces.find((one) =>
      !IS_MATCHED[kindOfFace(domain, one)] && isInLayer(layer, faceCentre(domain, one))
    );
    if (face === undefined) continue;
    const message = "the sheet reaches into the matched layer near " +
      `${showPoint(domain, faceCentre(domain, face))}. The layer is not matched to it, and ` +
      'reflects the waves along it. End it before the layer, or make it "pec" there.';
    warn(["boundaries", name], message);
  }
}
