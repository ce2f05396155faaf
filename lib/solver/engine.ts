import type { Team } from "../base/team.ts";
import { cpuBackend } from "../cpu/backend.ts";
import { Host } from "../cpu/host.ts";
import { startPool } from "../cpu/pool.ts";
import { InputError } from "../base/errors.ts";
import type { Backend, Precision } from "../scheme/backend.ts";
import { coresFor, describeMachine } from "../base/machine.ts";

export interface EngineOptions {
  backend: "cpu" | "gpu";
  /** f64 where the backend has it, if left out. */
  precision?: Precision;
  /** One for each core, if left out. */
  threads?: number;
  /** The processes that share each mesh, if there are any besides this one. */
  team?: Team;
}

/** The threads that set a run up, and the backend that steps it. One serves many runs. */
export interface Engine extends Disposable {
  host: Host;
  backend: Backend;
  team?: Team;
}

/** Loaded here, so that a run on the CPU starts sooner. */
async function openGpu(precision?: Precision): Promise<Backend> {
  const { openGpuBackend } = await import("../gpu/backend.ts");
  return openGpuBackend(precision);
}

export async function openEngine(options: EngineOptions): Promise<Engine> {
  const { precision, team, threads = coresFor(team?.onThisMachine) } = options;
  if (team && options.backend === "gpu") {
    throw new InputError("--mpi steps on the CPU only. Leave out --mpi or --backend gpu.");
  }
  using opened = new DisposableStack();
  const gpu = options.backend === "gpu" ? opened.use(await openGpu(precision)) : undefined;
  const pool = opened.use(await startPool(threads));
  const backend = gpu ??
    cpuBackend(pool, describeMachine().cpu ?? Deno.build.arch, precision ?? "f64");
  const resources = opened.move();
  return { host: new Host(pool), backend, team, [Symbol.dispose]: () => resources.dispose() };
}
