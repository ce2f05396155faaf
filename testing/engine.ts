import { openEngine } from "../lib/solver/engine.ts";

/** Runs an action with a CPU engine, and closes it whatever happens. */
export async function withEngine(action, threads = 1) {
  using engine = await openEngine({ backend: "cpu", threads });
  return await action(engine);
}
