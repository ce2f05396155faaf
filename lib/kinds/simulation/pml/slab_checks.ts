/** Refuses or warns of a slab that has too few cells, is not filled, or is not uniform. */
import type { Domain } from "../../../fem/domain.ts";
import type { LayerShape } from "../../../fem/layer.ts";
import { obstructedSlabs, thinnestSlab } from "../../../physics/open_space/slab_survey.ts";
import { percent, placed, rounded, showLength, showPoint } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";

/** A layer reflects about 8 % with one cell across it, 1.2 % with two and 0.3 % with three. */
const CELLS_ACROSS = { least: 0.9, enough: 1.8, usual: 3 };
/** The share of a slab's cross-section in which the mesh may end early. */
const MOST_UNFILLED = 0.25;

/** The fewest cells across any slab. Refuses too few, and warns of few. */
export function countCellsAcross(read: CaseReader, domain: Domain, layer: LayerShape) {
  const { side, count } = thinnestSlab(domain, layer);
  if (count >= CELLS_ACROSS.enough) return { count, warnings: [] };
  const path = ["pml", "thickness"];
  const { thickness } = layer;
  const { usual, least } = CELLS_ACROSS;
  const finding = `the layer is too thin for its cells: at ${side.name} ` +
    `it has ${rounded(count, 2)} across it`;
  const mend = `For ${usual} cells make it ${showLength(read, thickness * usual / count)} thick, ` +
    `or give its cells a size of ${showLength(read, thickness / usual)}.`;
  if (count < least) throw read.source.refuse(path, `${finding}, and would be a mirror. ${mend}`);
  const message = `${finding}, and reflects several per cent. ${mend}`;
  return { count, warnings: [placed(read, path, message)] };
}

/** Refuses a mesh that does not fill a slab, and warns of the first thing that ends in one. */
export function checkSlabs(
  read: CaseReader,
  domain: Domain,
  layer: LayerShape,
  cells: Uint32Array,
): string[] {
  const warnings: string[] = [];
  for (const { side: { name }, point, unfilled } of obstructedSlabs(domain, layer, cells)) {
    const where = showPoint(domain, point);
    if (unfilled > MOST_UNFILLED) {
      throw read.source.refuse(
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
    warnings.push(placed(read, ["pml"], message));
  }
  return warnings.slice(0, 1);
}
