import { addMultiple } from "./combinations.ts";
import { dot } from "./dense.ts";

/** A few columns of a matrix that span the rest. */
export interface ColumnBasis {
  chosen: number[];
  /** The length of the longest column. */
  scale: number;
  /** Writes a column's coefficients in the chosen ones, and returns the length of what is left. */
  expand(column: Float64Array, coefficients: Float64Array): number;
}

/** Takes the part along `unit` out of `column`, and returns its coefficient. */
function removeAlong(column: Float64Array, unit: Float64Array): number {
  const part = dot(column, unit);
  addMultiple(column, -part, unit);
  return part;
}

/** The Euclidean length, safe for entries whose squares would overflow or vanish. */
function lengthOf(column: Float64Array): number {
  const square = dot(column, column);
  if (square > 1e-280 && square < 1e280) return Math.sqrt(square);
  const largest = column.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!(largest > 0)) return largest;
  return largest * Math.sqrt(column.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/**
 * Gram-Schmidt with column pivoting, which destroys the columns. Taking the longest remainder each
 * time keeps the coefficients near one. Gives up past `maxRank` columns.
 */
export function chooseColumns(
  columns: Float64Array[],
  tolerance: number,
  maxRank: number,
): ColumnBasis | undefined {
  const scale = Math.max(...columns.map(lengthOf));
  const chosen: number[] = [];
  const units: Float64Array[] = [];
  /** [chosen][columns]: the triangular factor R. */
  const parts: number[][] = [];
  while (true) {
    const lengths = columns.map(lengthOf);
    const longest = Math.max(...lengths);
    if (longest <= tolerance * scale) break;
    if (chosen.length === maxRank) return undefined;
    const pivot = lengths.indexOf(longest);
    const direction = columns[pivot].map((v) => v / longest);
    // A short remainder has lost its orthogonality to rounding.
    for (const unit of units) removeAlong(direction, unit);
    const length = lengthOf(direction);
    const unit = direction.map((value) => value / length);
    chosen.push(pivot);
    units.push(unit);
    parts.push(columns.map((column) => removeAlong(column, unit)));
  }
  return {
    chosen,
    scale,
    expand(column, coefficients) {
      for (let k = 0; k < units.length; k++) coefficients[k] = removeAlong(column, units[k]);
      for (let k = units.length - 1; k >= 0; k--) {
        for (let l = k + 1; l < units.length; l++) {
          coefficients[k] -= parts[k][chosen[l]] * coefficients[l];
        }
        coefficients[k] /= parts[k][chosen[k]];
      }
      return lengthOf(column);
    },
  };
}
