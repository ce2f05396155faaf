/** What the CPU's kernels move and compute. */
import { INDEX_BYTES } from "../lib/cpu/element_kernel.ts";
import { buildLayout } from "../lib/cpu/layout.ts";
import { Arena, Scope } from "../lib/cpu/threads/arena.ts";
import type { Precision } from "../lib/scheme/backend.ts";
import { operatorProgram } from "../lib/scheme/program/forms.ts";
import { arithmeticCount } from "../lib/scheme/program/program.ts";
import type { System } from "../lib/fem/system.ts";
import type { Contestant } from "./contestant.ts";

/** For a mesh of straight tetrahedra. */
export function cpuBytes({ space, metrics }: System, precision: Precision): Contestant["bytes"] {
  const { patches, tileStart, halo, ghosts } = buildLayout(
    space,
    precision,
    new Scope(new Arena()),
  );
  const bytes = ghosts.BYTES_PER_ELEMENT;
  const vector = bytes * space.size;
  const tiles = bytes * tileStart[2 * patches];
  const indices = INDEX_BYTES * space.patches.order.length;
  const operator = indices + bytes * metrics.stiffness.length + halo.byteLength +
    2 * ghosts.byteLength;
  return { matvec: operator + 2 * vector, step: operator + tiles + 4 * vector };
}

/** The arithmetic instructions of a step, on two f64 each. Gathers and scatters are left out. */
export function simdInstructions({ element, space }: System): number {
  const { blockStart, size, patches } = space;
  const stiffness = arithmeticCount(operatorProgram(element, ["stiffness"])) * patches.order.length;
  const blocks = blockStart.subarray(1).reduce(
    (sum, end, i) => sum + (end - blockStart[i]) ** 2,
    0,
  );
  return (stiffness + blocks + 2 * size) / 2;
}
