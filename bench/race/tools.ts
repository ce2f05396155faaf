/** Finds the programs that the race needs, before it starts. */
import { RunError } from "../../lib/base/errors.ts";
import { listed } from "../../lib/base/display.ts";
import { outputOf } from "../../lib/base/programs.ts";
import { gmshVersion, NoGmshError } from "../../lib/mesh/meshing/program.ts";
import { findLocalLauncher, type LocalLauncher } from "../../lib/mpi/local_launch.ts";
import { pythonWith } from "../peers/python.ts";
import type { Device, Peer } from "./devices.ts";

export interface Tools {
  /** The interpreter that has each peer that is needed. */
  pythons: Partial<Record<Peer["name"], string>>;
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

const PEERS = {
  Meep: { module: "meep", packages: "python3-meep-openmpi python3-mpi4py python3-matplotlib" },
  openEMS: { module: "openEMS", packages: "python3-openems python3-matplotlib" },
};

function pythonFor(peer: Peer["name"], devices: readonly Device[]): string | undefined {
  const names = devices.filter((device) => device.peer.name === peer).map(({ name }) => name);
  if (names.length === 0) return undefined;
  const python = pythonWith(PEERS[peer].module);
  if (python) return python;
  throw new RunError(
    `--devices needs Python's ${peer} for ${listed(names)}. Name other devices, or on Debian or ` +
      `Ubuntu: apt-get install ${PEERS[peer].packages}`,
  );
}

function inspectMeep(python: string) {
  const [version, hasMpi, isSingle] = ask(
    python,
    "import meep; print('found', meep.__version__, meep.with_mpi(), meep.is_single_precision())",
  );
  const launcher = hasMpi === "True" ? findLocalLauncher("Open MPI") : undefined;
  const spread = launcher
    ? "has a process for each thread, under Open MPI"
    : "has no Open MPI, so it uses one core whatever the threads";
  const precision = isSingle === "True" ? "f32" : "f64";
  return { launcher, note: `Meep ${version} computes in ${precision}, and ${spread}.` };
}

function describeOpenEms(python: string): string {
  const program = "import importlib.metadata as m; print('found', m.version('openEMS'))";
  return `openEMS computes in f32, and its Python module is ${ask(python, program)[0]}.`;
}

/** Looks only for the peers that the devices have. */
export async function findTools(devices: readonly Device[]): Promise<Tools> {
  const gmsh = await gmshVersion().catch((error) => {
    throw error instanceof NoGmshError
      ? new RunError(`--devices needs Gmsh, but ${error.message}`)
      : error;
  });
  const pythons = { Meep: pythonFor("Meep", devices), openEMS: pythonFor("openEMS", devices) };
  const meep = pythons.Meep ? inspectMeep(pythons.Meep) : undefined;
  const cores = listedCores(outputOf("taskset", "--cpu-list", "--pid", String(Deno.pid)));
  return {
    pythons,
    meepLauncher: meep?.launcher,
    confine: (threads) =>
      cores.length > 0 ? ["taskset", "--cpu-list", cores.slice(0, threads).join()] : [],
    notes: [
      `Gmsh is ${gmsh}.`,
      ...meep ? [meep.note] : [],
      ...pythons.openEMS ? [describeOpenEms(pythons.openEMS)] : [],
      cores.length > 0
        ? "Each command is confined to as many cores as it has threads."
        : "Without taskset, a command's helpers may use more cores than it has threads.",
    ],
  };
}
