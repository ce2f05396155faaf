/** What a command loads before it does anything. Every module costs time at each start. */
import { assert, assertEquals, assertLess } from "@std/assert";
import { pathToFileURL } from "node:url";
import { packagePath } from "../base/package_files.ts";
import { outputOf } from "../base/programs.ts";
import { VERB_LOADERS } from "./verbs.ts";

const ROOT = `${pathToFileURL(packagePath())}/`;
const { modules } = JSON.parse(outputOf(
  Deno.execPath(),
  ...["info", "--json", "--config", packagePath("deno.json"), packagePath("lib/cli/main.ts")],
));
const dependenciesOf = new Map(modules.map((one) => [one.specifier, one.dependencies]));

/** The files and packages that these files need at once: no types, and no `import()`. */
function loadedBy(...files) {
  const loaded = new Set(files.map((file) => ROOT + file));
  for (const specifier of loaded) {
    for (const { code, isDynamic } of dependenciesOf.get(specifier) ?? []) {
      if (code && !isDynamic) loaded.add(code.specifier);
    }
  }
  return [...loaded].map((name) => name.replace(ROOT, "").replace(/^(npm:)\/?(.+)@.*/, "$1$2"));
}

Deno.test("--version loads the command line alone, and no package", () => {
  const loaded = loadedBy("lib/cli/main.ts");
  assert(loaded.includes("lib/base/package_files.ts"));
  const others = loaded.filter((name) => !/^(lib\/(base|cli)\/|node:)/.test(name));
  assertEquals(others.sort(), ["compat/cli.ts", "deno.json", "lib/mesh/meshing/watcher.ts"]);
  assertLess(loaded.length, 40);
});

Deno.test("a plain run loads no other verb, report, GPU, MPI, benchmark or large package", () => {
  const loaded = loadedBy("lib/cli/main.ts", "lib/cli/run.ts");
  assert(loaded.includes("lib/cpu/backend.ts"));
  const unused = /^(lib\/(gpu|mpi|report|api)|bench|verify)\/|^lib\/cli\/(bench|compare|mesh)/;
  assertEquals(loaded.filter((name) => unused.test(name)), []);
  assertEquals(
    loaded.filter((name) => name.startsWith("npm:") && !name.startsWith("npm:csv-")).sort(),
    ["npm:fft.js", "npm:jsonc-parser", "npm:zod"],
  );
});

Deno.test("each verb is listed under its own name", async () => {
  for (const [name, load] of VERB_LOADERS) assertEquals((await load()).name, name);
});
