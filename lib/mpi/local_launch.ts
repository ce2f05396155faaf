/** Starts a job whose processes stay on this machine: on its shared memory and its loopback. */
import { outputOf } from "../base/programs.ts";
import type { Family } from "./launcher.ts";

export interface LocalLauncher {
  family: Family;
  /** What `Deno.Command` needs to run a program as so many processes. */
  job(processes: number, program: readonly string[]): [string, Deno.CommandOptions];
}

const OPEN_MPI_SETTINGS = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  // A waiting process of ours sleeps, which serves a crowded machine better than yielding.
  OMPI_MCA_mpi_yield_when_idle: "0",
};

/** Debian installs both, each under a name of its own. */
const FAMILIES = [{
  family: "Open MPI",
  commands: ["mpirun.openmpi", "mpirun"],
  version: /Open MPI|OpenRTE/,
  flags: ["--host", "localhost", "--oversubscribe", "--bind-to", "none"],
  env: OPEN_MPI_SETTINGS,
}, {
  family: "MPICH",
  commands: ["mpirun.mpich", "mpirun"],
  version: /HYDRA/,
  flags: ["-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo"],
  env: { UCX_TLS: "self,sm" },
}] as const;

/** Undefined if that family's `mpirun` is not on the PATH. */
export function findLocalLauncher(family: Family): LocalLauncher | undefined {
  const { commands, version, flags, env } = FAMILIES.find((one) => one.family === family)!;
  const command = commands.find((name) => version.test(outputOf(name, "--version")));
  if (command === undefined) return undefined;
  return {
    family,
    job: (processes, program) => [
      command,
      { args: [...flags, "-n", String(processes), ...program], env, stdin: "null" },
    ],
  };
}
