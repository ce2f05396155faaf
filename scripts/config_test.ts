import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import local from "../deno.json" with { type: "json" };
import jsr from "../deno.jsr.json" with { type: "json" };
import { packagePath } from "../lib/base/package_files.ts";
import { DENO_VERSION, npmManifest, permissionsOf } from "./package/manifest.ts";

const read = (path) => Deno.readTextFile(packagePath(path));

Deno.test("deno.jsr.json is deno.json with the real @std in place of the adapters", () => {
  const imports = Object.entries(local.imports)
    .filter(([name]) => !["csv-parse", "csv-stringify"].includes(name))
    .map(([name, target]) => [name, name.startsWith("@std/") ? `jsr:${name}@^1` : target]);
  assertEquals(jsr.imports, Object.fromEntries(imports));
  for (const key of ["name", "version", "license", "exports", "compilerOptions"]) {
    assertEquals(jsr[key], local[key], key);
  }
});

Deno.test("no task asks for the network or for every permission", () => {
  for (const [name, command] of Object.entries(local.tasks)) {
    assert(!/--allow-(net|all|import)| -[ANI]\b/.test(command), name);
  }
});

Deno.test("the command that is installed from a clone has the permissions of the task", () => {
  assertEquals(permissionsOf("install"), permissionsOf("tetwave"));
});

Deno.test("the npm package depends on what its code imports, and on nothing else", () => {
  const code = `import { z } from "zod"; import { parse } from "csv-parse/sync";
    import { join } from "node:path"; await import("@napi-rs/canvas"); const text = "fast-check";`;
  const names = Object.keys(npmManifest(code).dependencies);
  assertEquals(names.sort(), ["@napi-rs/canvas", "csv-parse", "zod"]);
});

Deno.test("CI, the workflows and the docs name the Deno that the package installs", async () => {
  const workflows = ["push", "nightly"].map((name) => `.github/workflows/${name}.yml`);
  for (const path of [".ci/install", ".ci/run", ...workflows, "docs/installing.md"]) {
    const named = new Set((await read(path)).match(/(?<=deno@)\d+\.\d+\.\d+/g));
    assertEquals([...named], [DENO_VERSION], path);
  }
});

Deno.test("CITATION.cff names this version", async () => {
  assertStringIncludes(await read("CITATION.cff"), `\nversion: ${local.version}\n`);
});

Deno.test("the manual shows the library program that the package trials run", async () => {
  assertStringIncludes(await read("docs/installing.md"), await read("scripts/package/example.ts"));
});
