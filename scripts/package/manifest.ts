/** The npm package's `package.json`, derived from `deno.json`. */
import config from "../../deno.json" with { type: "json" };

/** The release that the project is tested on. */
export const DENO_VERSION = "2.9.6";

/** The version of each npm package in the import map. */
export const NPM_PACKAGES: Record<string, string> = Object.fromEntries(
  Object.values(config.imports).flatMap((target) => {
    const [, name, version] = target.match(/^npm:(.+)@(.+)$/) ?? [];
    return name ? [[name, version]] : [];
  }),
);

export function permissionsOf(task: keyof typeof config.tasks): string[] {
  return config.tasks[task].split(" ").filter((word) => word.startsWith("--allow-"));
}

/** Depends on the packages that the bundled `code` imports, and so on none of the tests'. */
export function npmManifest(code: string): object {
  const imports = code.matchAll(/(?:from |import |import\()"((?:@[^/"]+\/)?[^/"]+)/g);
  const used = new Set([...imports].map(([, name]) => name));
  return {
    name: config.name,
    version: config.version,
    description: "Maxwell's equations in time on tetrahedra, with second order mass-lumped " +
      "finite elements. Runs on Deno.",
    license: config.license,
    type: "module",
    bin: { tetwave: "bin/tetwave.mjs" },
    exports: {
      ".": { types: "./mod.d.ts", default: "./lib/bundled/mod.js" },
      "./case.schema.json": "./case.schema.json",
    },
    dependencies: Object.fromEntries(Object.entries(NPM_PACKAGES).filter(([n]) => used.has(n))),
    optionalDependencies: { deno: DENO_VERSION },
    permissions: { tetwave: permissionsOf("tetwave"), bench: permissionsOf("bench") },
  };
}
