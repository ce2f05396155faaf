/** Warns where the layer, which steps straight tetrahedra only, moves a curved surface. */
import type { LayerShape } from "../../../fem/layer.ts";
import { formatPoint, meshBox } from "../../../mesh/extent.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { straightened } from "../../../physics/open_space/straighten.ts";
import { percent, placed, showLength } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";

/**
 * A bulge of this share of its edge belongs to a circle of 12 edges. The polygon has 4.5 % less
 * area, and a coaxial line reflects about 1 % where it turns into such a polygon.
 */
const NOTABLE_BULGE = 0.066;

export function straightenInLayer(
  read: CaseReader,
  mesh: Mesh,
  shape: LayerShape,
): { mesh: Mesh; warnings: string[] } {
  const found = straightened(mesh, shape);
  if (!found || found.worst.share <= NOTABLE_BULGE) {
    return { mesh: found?.mesh ?? mesh, warnings: [] };
  }
  const { cells, worst } = found;
  const where = formatPoint(meshBox(mesh), worst.point);
  const message = `${cells} curved tetrahedra reach into the layer, which makes them ` +
    `straight. That moves the surface near ${where} by ${showLength(read, worst.bulge)}, or ` +
    `${percent(worst.share)} of an edge. Refine the surface there, or keep it a cell ` +
    "away from the layer.";
  return { mesh: found.mesh, warnings: [placed(read, ["pml"], message)] };
}
