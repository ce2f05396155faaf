/** Asks the system's loader where it looks for libraries, and where it has found one. */

const FILE = Deno.build.os === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libdl.so.2";

const FUNCTIONS = {
  dlopen: { parameters: ["pointer", "i32"], result: "pointer" },
  dladdr: { parameters: ["pointer", "buffer"], result: "i32" },
  dlinfo: { parameters: ["pointer", "i32", "buffer"], result: "i32", optional: true },
} as const;

const RTLD_LAZY = 1;
const RTLD_DI_SERINFO = 4;
const RTLD_DI_SERINFOSIZE = 5;

/** Nothing on a system whose loader cannot be asked. */
function openLoader(): Deno.DynamicLibrary<typeof FUNCTIONS> | undefined {
  try {
    return Deno.dlopen(FILE, FUNCTIONS);
  } catch {
    return undefined;
  }
}

const textAt = (address: bigint) =>
  Deno.UnsafePointerView.getCString(Deno.UnsafePointer.create(address)!);

/** In the order of the search: those of LD_LIBRARY_PATH, then the system's. Only glibc tells. */
export function searchedFolders(): string[] {
  const loader = openLoader();
  if (!loader) return [];
  try {
    const { dlopen, dlinfo } = loader.symbols;
    const program = dlopen(null, RTLD_LAZY);
    // A Dl_serinfo is its size in bytes, a count, and for each folder its address and some flags.
    const head = new BigUint64Array(new ArrayBuffer(32));
    if (dlinfo?.(program, RTLD_DI_SERINFOSIZE, head) !== 0) return [];
    const whole = new BigUint64Array(new ArrayBuffer(8 * (head.length + Number(head[0] / 8n))));
    whole.set(head);
    if (dlinfo(program, RTLD_DI_SERINFO, whole) !== 0) return [];
    return Array.from({ length: Number(head[1]) }, (_, i) => textAt(whole[2 + 2 * i]));
  } finally {
    loader.close();
  }
}

/** The path of the loaded library that holds an address. */
export function fileHolding(address: Deno.PointerValue): string | undefined {
  const loader = openLoader();
  // A Dl_info starts with the address of that path.
  const info = new BigUint64Array(4);
  const isKnown = loader?.symbols.dladdr(address, info);
  loader?.close();
  return isKnown ? textAt(info[0]) : undefined;
}
