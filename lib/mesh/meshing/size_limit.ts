/** How large a mesh may be that Gmsh is still making. */
import { rounded } from "../../base/display.ts";
import { InputError } from "../../base/errors.ts";
import { MAX_GMSH_BYTES } from "../gmsh/read.ts";

/** In Gmsh's binary file, at second order: 88 for itself, and 32 for each of 4/3 nodes. */
const BYTES_A_TETRAHEDRON = 130;
const MOST_IN_A_FILE = MAX_GMSH_BYTES / BYTES_A_TETRAHEDRON;
/** A count before the end is an estimate. Nearer to the limit, the finished mesh is judged. */
const FAR = 2;

/** Throws an `InputError` if a mesh of so many tetrahedra is of no use. `what` names it. */
export type SizeCheck = (what: string, tetrahedra: number) => void;

export interface Estimate {
  bound: "about" | "more than";
  tetrahedra: number;
}

export interface SizeLimit {
  isFarPast(tetrahedra: number): boolean;
  refusal(estimate: Estimate): InputError | undefined;
}

const millions = (count: number) =>
  count < 1e12 ? `${rounded(count / 1e6, 2)} million` : rounded(count, 2).toExponential();

export function sizeLimit(path: string, check?: SizeCheck): SizeLimit {
  const refusal = ({ bound, tetrahedra }: Estimate) => {
    const finding = `${path} would have ${bound} ${millions(tetrahedra)} tetrahedra, so Gmsh ` +
      "was stopped. Check the cells' sizes and their unit.";
    if (tetrahedra > MOST_IN_A_FILE) {
      return new InputError(
        `${finding} The mesh is too large: the limit is ${MAX_GMSH_BYTES / 1e6} MB, or ` +
          `${millions(MOST_IN_A_FILE)} tetrahedra, with any number of processes.`,
      );
    }
    try {
      check?.(`${finding} The mesh`, rounded(tetrahedra, 2));
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  };
  // Most lines of a log bring no new count, and a check asks the system for its memory.
  let fitting = 0;
  const isFarPast = (tetrahedra: number) => {
    if (tetrahedra <= fitting) return false;
    if (refusal({ bound: "about", tetrahedra: tetrahedra / FAR })) return true;
    fitting = tetrahedra;
    return false;
  };
  return { isFarPast, refusal };
}
