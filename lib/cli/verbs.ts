import type { Verb } from "./verb.ts";

/**
 * Loads each verb, so that a command pays only for its own. They are in the order of the help. A new
 * one needs a line here, then `deno task reference`.
 */
export const VERB_LOADERS = new Map<string, () => Promise<Verb>>([
  ["reproduce", async () => (await import("./reproduce.ts")).reproduce],
  ["verify", async () => (await import("./verify.ts")).verify],
  ["bench", async () => (await import("./bench.ts")).bench],
  ["run", async () => (await import("./run.ts")).run],
  ["init", async () => (await import("./init.ts")).init],
  ["mesh", async () => (await import("./mesh.ts")).mesh],
  ["export", async () => (await import("./export.ts")).exportMatrices],
  ["report", async () => (await import("./report.ts")).report],
  ["merge", async () => (await import("./merge.ts")).merge],
  ["compare", async () => (await import("./compare.ts")).compare],
]);

export function allVerbs(): Promise<Verb[]> {
  return Promise.all(VERB_LOADERS.values().map((load) => load()));
}
