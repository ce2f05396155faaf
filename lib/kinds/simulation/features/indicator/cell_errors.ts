/** Each cell's part of the indicator: as a file for ParaView, and for a program. */
import { join } from "node:path";
import { InputError } from "../../../../base/errors.ts";
import { exists, readInput, writeAtomically } from "../../../../base/files.ts";
import { decodeVtuArray, encodeVtu, rightHanded } from "../../../../formats/vtu.ts";
import type { Geometry } from "../../../../mesh/mesh.ts";
import type { RunOutcome } from "../../../kind.ts";

export const ERROR_FILE = "mesh_error.vtu";

/** The cells that hold a field, by their corners and in the mesh's unit. No "pec" volume is there. */
export interface CellErrors extends Pick<Geometry, "points" | "tetrahedra"> {
  /** [tetrahedra] η² over the run's energy. They add up to its `indicator` and its `layer`. */
  squares: Float64Array;
}

/** Bounds the file: each cell has 29 bytes and each vertex 24, in base64. */
export const errorFileBytes = ({ points, tetrahedra }: Geometry) =>
  1024 + Math.ceil(4 / 3 * (29 * tetrahedra.length / 4 + 8 * points.length));

const gridOf = ({ points, tetrahedra, squares }: CellErrors) =>
  ({ points, cells: tetrahedra, nodesPerCell: 4, cellData: { indicator: squares } }) as const;

export function writeCellErrors(folder: string, errors: CellErrors): Promise<void> {
  return writeAtomically(join(folder, ERROR_FILE), encodeVtu(gridOf(errors)));
}

/** A run's `series` holds them under this name. */
export function errorSeries({ points, tetrahedra, squares }: CellErrors): RunOutcome["series"] {
  return { mesh_error: { points, tetrahedra: new Float64Array(tetrahedra), squares } };
}

/**
 * Of a finished run, from its `series` or else from its own folder, such as "port_2". Both give the
 * same numbers, with each cell right-handed. Undefined if the run has no indicator.
 */
export async function readCellErrors(
  { series, folder }: Pick<RunOutcome, "series"> & { folder?: string },
): Promise<CellErrors | undefined> {
  if (series?.mesh_error) {
    const { points, tetrahedra, squares } = series.mesh_error;
    const grid = gridOf({ points, tetrahedra: new Uint32Array(tetrahedra), squares });
    return { points, tetrahedra: new Uint32Array(rightHanded(grid)), squares };
  }
  const path = join(folder ?? "", ERROR_FILE);
  if (folder === undefined || !await exists(path)) return undefined;
  const bytes = await readInput(path, "the mesh's error");
  const [points, tetrahedra, squares] = ["Points", "connectivity", "indicator"].map((name) => {
    const array = decodeVtuArray(bytes, name);
    if (!array) throw new InputError(`${path} is damaged. Compute it again.`);
    return array;
  });
  return {
    points: new Float64Array(points),
    tetrahedra: new Uint32Array(tetrahedra),
    squares: new Float64Array(squares),
  };
}
