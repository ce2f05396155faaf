/** Refuses or warns of a slab that has too few cells, curved ones, or is not filled. */
import { rounded } from "../../../../base/display.ts";
import type { LayerShape } from "../../../../fem/layer.ts";
import { formatPoint, meshBox } from "../../../../mesh/extent.ts";
import type { Mesh } from "../../../../mesh/mesh.ts";
import { obstructedSlabs, thinnestSlab } from "../../../../physics/open_space/slab_survey.ts";
import { straightened } from "../../../../physics/open_space/straighten.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent, showPoint } from "../../core/wording.ts";

/** A layer reflects about 8 % with one cell across it, 1.2 % with two and 0.3 % with three. */
const CELLS_ACROSS = { least: 0.9, enough: 1.8, usual: 3 };
/** The share of a slab's cross-section in which the mesh may end early. */
const MOST_UNFILLED = 0.25;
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
function countCellsAcross({ domain, show, refuse, warn }: Model, layer: LayerShape) {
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

/**
 * Refuses a mesh that does not fill a slab, and warns of the first thing that ends in one. Gives the
 * fewest cells across any.
 */
export function checkSlabs(model: Model, layer: LayerShape, cells: Uint32Array): number {
  const { domain, refuse, warn } = model;
  const obstructed = obstructedSlabs(domain, layer, cells);
  for (const { side: { name }, point, unfilled } of obstructed) {
    if (unfilled <= MOST_UNFILLED) continue;
    const message = `the mesh does not fill the layer at ${name}: ${percent(unfilled)} of its ` +
      `cross-section ends early, as near ${
        showPoint(domain, point)
      }, and would reflect. Make the ` +
      `mesh a box there, or leave ${name} out of "sides". A round mesh takes an "absorbing" boundary.`;
    throw refuse(["pml"], message);
  }
  for (const { side: { name }, point } of obstructed.slice(0, 1)) {
    const message = `a material, a conductor or a wall ends inside the layer at ${name}, near ` +
      `${
        showPoint(domain, point)
      }. The layer lies within the mesh, and what is in it is not seen ` +
      "as it is. Let it run straight through to the outer face, end it before the layer, or " +
      `leave ${name} out of "sides".`;
    warn(["pml"], message);
  }
  return countCellsAcross(model, layer);
}
