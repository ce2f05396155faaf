/** Finds the programs that the race needs, before it starts. */
import { RunError } from "../../lib/base/errors.ts";
import { outputOf } from "../../lib/base/programs.ts";
import { gmshVersion, NoGmshError } from "../../lib/mesh/meshing/program.ts";
import { findLocalLauncher, type LocalLauncher } from "../../lib/mpi/local_launch.ts";
import { pythonWith } from "../peers/python.ts";
import type { Peer } from "./devices.ts";

export interface Tools {
  /** The interpreter that has each peer. */
  pythons: Record<Peer["name"], string>;
  /** Meep uses several cores only if it was built with MPI. */
  meepLauncher?: LocalLauncher;
  /** What goes before a command to keep it, with its compiler and its helpers, on so many cores. */
  confine(threads: number): string[];
  /** Sentences on what was found. */
  notes: string[];
}

/** The cores that this process may use, as Linux's `taskset` lists them: "0-3,8". */
export function listedCores(listing: string): number[] {
  const ranges = listing.match(/: ([\d,-]+)\s*$/)?.[1].split(",") ?? [];
  return ranges.flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, k) => first + k);
  });
}

/** What a peer's Python prints on the line that starts with "found". */
function ask(python: string, program: string): string[] {
  return outputOf(python, "-c", program).match(/^found (.*)/m)?.[1].split(" ") ?? [];
}

export async function findTools(): Promise<Tools> {
  const gmsh = await gmshVersion().catch((error) => {
    throw error instanceof NoGmshError
      ? new RunError(`--devices needs Gmsh, but ${error.message}`)
      : error;
  });
  const [meep, openEms] = ["meep", "openEMS"].map((module) => pythonWith(module));
  if (!meep || !openEms) {
    throw new RunError(
      `--devices needs ${meep ? "openEMS" : "Meep"} for Python. On Debian or Ubuntu: ` +
        "apt-get install python3-meep-openmpi python3-mpi4py python3-openems python3-matplotlib",
    );
  }
  const [meepVersion, hasMpi] = ask(
    meep,
    "import meep; print('found', meep.__version__, meep.with_mpi())",
  );
  const [openEmsVersion] = ask(
    openEms,
    "import importlib.metadata as m; print('found', m.version('openEMS'))",
  );
  const meepLauncher = hasMpi === "True" ? findLocalLauncher("Open MPI") : undefined;
  const cores = listedCores(outputOf("taskset", "--cpu-list", "--pid", String(Deno.pid)));
  return {
    pythons: { Meep: meep, openEMS: openEms },
    meepLauncher,
    confine: (threads) =>
      cores.length > 0 ? ["taskset", "--cpu-list", cores.slice(0, threads).join()] : [],
    notes: [
      `The versions are Meep ${meepVersion}, openEMS's Python module ${openEmsVersion} and Gmsh ${gmsh}.`,
      meepLauncher
        ? "Meep has a process for each thread, under Open MPI."
        : "This Meep has no Open MPI, so it uses one core whatever the threads.",
      cores.length > 0
        ? "Each command is confined to as many cores as it has threads."
        : "Without taskset, a command's helpers may use more cores than it has threads.",
    ],
  };
}
