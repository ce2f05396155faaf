/** The program Gmsh in tests. */
import { type Scratch, scratchFolder } from "./command.ts";
import { isNightly } from "./nightly.ts";

export function gmsh(...args: string[]): boolean {
  try {
    return new Deno.Command("gmsh", { args }).outputSync().success;
  } catch {
    return false;
  }
}

export const hasGmsh = gmsh("-version");

/** Sets an environment variable until the end of a `using` block. */
export function withVariable(name: string, value: string): Disposable {
  const before = Deno.env.get(name);
  Deno.env.set(name, value);
  const restore = () => before === undefined ? Deno.env.delete(name) : Deno.env.set(name, before);
  return { [Symbol.dispose]: restore };
}

/** A scratch folder whose `cache/` takes the meshes, in place of the user's cache. */
export async function meshingFolder(): Promise<Scratch> {
  const scratch = await scratchFolder();
  const variable = withVariable("TETWAVE_CACHE", scratch.path("cache"));
  return {
    ...scratch,
    async [Symbol.asyncDispose]() {
      variable[Symbol.dispose]();
      await scratch[Symbol.asyncDispose]();
    },
  };
}

/** A test that meshes a geometry. It is skipped without Gmsh, and leaves the user's cache alone. */
export function gmshTest(name: string, test: () => Promise<unknown>): void {
  Deno.test(name, { ignore: !hasGmsh }, async () => {
    await using _cache = await meshingFolder();
    await test();
  });
}

export function nightlyGmshTest(name: string, test: () => Promise<unknown>): void {
  if (isNightly) gmshTest(name, test);
  else Deno.test.ignore(name, () => {});
}
