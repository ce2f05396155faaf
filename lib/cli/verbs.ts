import { bench } from "./bench.ts";
import { compare } from "./compare.ts";
import { exportMatrices } from "./export.ts";
import { init } from "./init.ts";
import { merge } from "./merge.ts";
import { mesh } from "./mesh.ts";
import { report } from "./report.ts";
import { reproduce } from "./reproduce.ts";
import { run } from "./run.ts";
import type { Verb } from "./verb.ts";
import { verify } from "./verify.ts";

/** Every verb, in the order of the help. A new one needs a line here, then `deno task reference`. */
export const VERBS: readonly Verb[] = [
  reproduce,
  verify,
  bench,
  run,
  init,
  mesh,
  exportMatrices,
  report,
  merge,
  compare,
];
