import { compare } from "./compare.ts";
import { init } from "./init.ts";
import { merge } from "./merge.ts";
import { mesh } from "./mesh.ts";
import { reproduce } from "./reproduce.ts";
import { run } from "./run.ts";
import type { Verb } from "./verb.ts";
import { verify } from "./verify.ts";

/** Every verb, in the order of the help. A new one needs a line here, then `deno task reference`. */
export const VERBS: readonly Verb[] = [
  reproduce,
  verify,
  run,
  init,
  mesh,
  merge,
  compare,
];
