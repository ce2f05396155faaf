/** The parts of a checkout of tetwave that time its step, be it this one or another. */
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../lib/base/errors.ts";
import { exists, reasonOf } from "../lib/base/files.ts";
import { checkedOutCommit } from "../lib/base/package_files.ts";
import { openGpuBackend } from "../lib/gpu/backend.ts";
import { openEngine } from "../lib/solver/engine.ts";
import { cpuContestant, gpuContestant } from "./backends.ts";
import { problemAt } from "./problem.ts";

export const THIS_CHECKOUT = {
  name: "this checkout",
  openEngine,
  openGpuBackend,
  problemAt,
  cpuContestant,
  gpuContestant,
};

export type Checkout = typeof THIS_CHECKOUT;

/** For each module, the places where a checkout may have it. The second is that of version 0.1.0. */
const MODULES = [
  ["bench/backends.ts"],
  ["bench/problem.ts"],
  ["lib/gpu/backend.ts"],
  ["lib/solver/engine.ts", "lib/study/engine.ts"],
];

async function importFirst(root: string, places: readonly string[]): Promise<object> {
  for (const place of places) {
    const path = join(root, place);
    if (await exists(path)) return await import(pathToFileURL(path).href);
  }
  throw new Error(`it has no ${places[0]}`);
}

/** Runs the other checkout's own code in this process, with this checkout's npm packages. */
export async function loadCheckout(directory: string): Promise<Checkout> {
  const root = resolve(directory);
  const name = (await checkedOutCommit(root))?.slice(0, 7) ?? basename(root);
  try {
    const modules = await Array.fromAsync(MODULES, (places) => importFirst(root, places));
    const checkout = Object.assign({}, ...modules, { name });
    const missing = Object.keys(THIS_CHECKOUT).find((key) => !(key in checkout));
    if (missing) throw new Error(`it has no ${missing}`);
    return checkout;
  } catch (error) {
    throw new InputError(
      `--beside: ${directory} cannot be timed: ${reasonOf(error)}. ` +
        "Name the root of a checkout of tetwave, and run the benchmark from a checkout too.",
    );
  }
}
