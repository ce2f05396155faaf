/**
 * The system's MPI, through Deno's FFI. Open MPI and MPICH have the same functions but not the same
 * binary interface: a handle is the address of a structure in one, and a 32-bit constant in the other.
 */
import { InputError } from "../base/errors.ts";
import { environmentVariable } from "../base/machine.ts";
import type { Family } from "./launcher.ts";

/** Names the library's file, for an MPI that the system's loader does not find. */
const LIBRARY_VARIABLE = "TETWAVE_MPI_LIBRARY";

const FAMILIES: Record<Family, { files: string[]; debianPackage: string }> = {
  "Open MPI": { files: ["libmpi.so.40", "libmpi.40.dylib"], debianPackage: "openmpi-bin" },
  "MPICH": {
    files: ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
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

export interface Library {
  functions: Deno.DynamicLibrary<typeof FUNCTIONS>["symbols"];
  /** MPI_COMM_WORLD, MPI_BYTE and MPI_ANY_SOURCE */
  world: bigint;
  byte: bigint;
  anySource: number;
}

function load(file: string): Library {
  const { symbols } = Deno.dlopen(file, { ...FUNCTIONS, ...OPEN_MPI_OBJECTS });
  const { ompi_mpi_comm_world: world, ompi_mpi_byte: byte } = symbols;
  if (!world) return { functions: symbols, ...MPICH_CONSTANTS };
  return {
    functions: symbols,
    world: Deno.UnsafePointer.value(world),
    byte: Deno.UnsafePointer.value(byte),
    anySource: OPEN_MPI_ANY_SOURCE,
  };
}

/** The library of the launcher's family, or of either. Refuses with what to install. */
export function openLibrary(family?: Family): Library {
  const named = environmentVariable(LIBRARY_VARIABLE);
  const wanted = family ? [FAMILIES[family]] : Object.values(FAMILIES);
  const files = named ? [named] : wanted.flatMap(({ files }) => files);
  for (const file of files) {
    try {
      return load(file);
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
    }
  }
  const packages = wanted.map(({ debianPackage }) => `"apt install ${debianPackage}"`);
  throw new InputError(
    `--mpi needs the library of ${family ?? "Open MPI or MPICH"}, and could not load ` +
      `${files.join(" or ")}. Install it (on Debian, ${packages.join(" or ")}), load your ` +
      `cluster's MPI module, or set ${LIBRARY_VARIABLE} to the library's path.`,
  );
}
