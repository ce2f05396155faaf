/**
 * The system's MPI, through Deno's FFI. Open MPI and MPICH have the same functions but not the same
 * binary interface: a handle is the address of a structure in one, and a 32-bit constant in the other.
 */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { reasonOf } from "../base/files.ts";
import { fileInVariable } from "../base/user_path.ts";
import type { Family } from "./launcher.ts";
import { fileHolding, searchedFolders } from "./loader.ts";

/** Names the library's file, for an MPI that the system's loader does not find. */
const LIBRARY_VARIABLE = "TETWAVE_MPI_LIBRARY";

const IS_MACOS = Deno.build.os === "darwin";

const FAMILIES: Record<Family, { files: string[]; debianPackage: string }> = {
  "Open MPI": {
    files: [IS_MACOS ? "libmpi.40.dylib" : "libmpi.so.40"],
    debianPackage: "openmpi-bin",
  },
  "MPICH": {
    // The first is MPICH's own name, which its relatives share. The second is Debian's.
    files: IS_MACOS ? ["libmpi.12.dylib"] : ["libmpi.so.12", "libmpich.so.12"],
    debianPackage: "mpich",
  },
};

/** A handle is passed as a whole register, whose upper half MPICH ignores. */
const HANDLE = "usize";
/** An address, a count and a datatype. */
const MESSAGE = ["pointer", "i32", HANDLE] as const;

const FUNCTIONS = {
  MPI_Init_thread: { parameters: ["pointer", "pointer", "i32", "buffer"], result: "i32" },
  MPI_Comm_rank: { parameters: [HANDLE, "buffer"], result: "i32" },
  MPI_Comm_size: { parameters: [HANDLE, "buffer"], result: "i32" },
  MPI_Get_processor_name: { parameters: ["buffer", "buffer"], result: "i32" },
  MPI_Isend: { parameters: [...MESSAGE, "i32", "i32", HANDLE, "buffer"], result: "i32" },
  MPI_Irecv: { parameters: [...MESSAGE, "i32", "i32", HANDLE, "buffer"], result: "i32" },
  MPI_Ibcast: { parameters: [...MESSAGE, "i32", HANDLE, "buffer"], result: "i32" },
  MPI_Iallgather: { parameters: [...MESSAGE, ...MESSAGE, HANDLE, "buffer"], result: "i32" },
  MPI_Ialltoall: { parameters: [...MESSAGE, ...MESSAGE, HANDLE, "buffer"], result: "i32" },
  MPI_Test: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
  MPI_Abort: { parameters: [HANDLE, "i32"], result: "i32" },
  MPI_Finalize: { parameters: [], result: "i32" },
} as const;

const OPEN_MPI_OBJECTS = {
  ompi_mpi_comm_world: { type: "pointer", optional: true },
  ompi_mpi_byte: { type: "pointer", optional: true },
} as const;

const MPICH_CONSTANTS = { world: 0x44000000n, byte: 0x4c00010dn, anySource: -2 };
const OPEN_MPI_ANY_SOURCE = -1;

const FOR_ITS_NAME = {
  MPI_Get_library_version: { parameters: ["buffer", "buffer"], result: "i32", optional: true },
  anyAddress: { name: "MPI_Finalize", type: "pointer" },
} as const;
/** MPI_MAX_LIBRARY_VERSION_STRING of MPICH, which is the larger. */
const VERSION_BYTES = 8192;

export interface Library {
  /** Its file, and what it calls itself. */
  name: string;
  functions: Deno.DynamicLibrary<typeof FUNCTIONS>["symbols"];
  /** MPI_COMM_WORLD, MPI_BYTE and MPI_ANY_SOURCE */
  world: bigint;
  byte: bigint;
  anySource: number;
}

function nameOf(file: string, symbols: Deno.DynamicLibrary<typeof FOR_ITS_NAME>["symbols"]) {
  const text = new Uint8Array(VERSION_BYTES);
  symbols.MPI_Get_library_version?.(text, new Int32Array(1));
  const version = new TextDecoder().decode(text).split(/[\0\n,]/)[0].replace(/\s+/g, " ").trim();
  const path = fileHolding(symbols.anyAddress) ?? file;
  return version ? `${path} (${version})` : path;
}

function load(file: string): Library {
  const { symbols } = Deno.dlopen(file, { ...FUNCTIONS, ...OPEN_MPI_OBJECTS, ...FOR_ITS_NAME });
  const { ompi_mpi_comm_world: world, ompi_mpi_byte: byte } = symbols;
  const common = { name: nameOf(file, symbols), functions: symbols };
  if (!world) return { ...common, ...MPICH_CONSTANTS };
  return {
    ...common,
    world: Deno.UnsafePointer.value(world),
    byte: Deno.UnsafePointer.value(byte),
    anySource: OPEN_MPI_ANY_SOURCE,
  };
}

/**
 * The one of the names that the loader meets first, so that a cluster's module wins whatever its
 * file is called. If that one is broken, the system's must not stand in for it.
 */
function firstInSearch(files: string[]): string | undefined {
  for (const folder of searchedFolders()) {
    const file = files.find((file) => existsSync(join(folder, file)));
    if (file) return file;
  }
}

/** The library of the launcher's family, or of either. Refuses with the loader's reasons. */
export function openLibrary(family?: Family): Library {
  const wanted = family ? [FAMILIES[family]] : Object.values(FAMILIES);
  const known = wanted.flatMap(({ files }) => files);
  const chosen = fileInVariable(LIBRARY_VARIABLE) ?? firstInSearch(known);
  const failures = [];
  for (const file of chosen ? [chosen] : known) {
    try {
      return load(file);
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      failures.push(`${file} (${reasonOf(error).replace(/^(Could not open library: )+/, "")})`);
    }
  }
  const packages = wanted.map(({ debianPackage }) => `"apt install ${debianPackage}"`);
  throw new InputError(
    `--mpi needs the library of ${family ?? "Open MPI or MPICH"}, and could not load ` +
      `${failures.join(" or ")}. Install it (on Debian, ${packages.join(" or ")}), load your ` +
      `cluster's MPI module, or set ${LIBRARY_VARIABLE} to the library's path.`,
  );
}
