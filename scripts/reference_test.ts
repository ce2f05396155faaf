import { assert, assertEquals } from "@std/assert";
import { packagePath } from "../lib/base/package_files.ts";
import { referenceFiles } from "./reference.ts";

const read = async (path) => (await Deno.readTextFile(packagePath(path))).replaceAll("\r\n", "\n");

Deno.test("the JSON Schema and the reference pages are up to date", async () => {
  for (const [path, content] of await referenceFiles()) {
    assert(await read(path) === content, `${path} is stale. Run \`deno task reference\`.`);
  }
});

Deno.test("deno.jsr.json differs from deno.json in the source of @std alone", async () => {
  const [own, jsr] = [JSON.parse(await read("deno.json")), JSON.parse(await read("deno.jsr.json"))];
  const others = ({ imports }) =>
    Object.entries(imports).filter(([name]) => !/^(@std|csv-)/.test(name));
  assertEquals(others(jsr), others(own));
  for (const name of Object.keys(own.imports).filter((name) => name.startsWith("@std/"))) {
    assert(jsr.imports[name].startsWith(`jsr:${name}@`), name);
  }
  assertEquals([jsr.name, jsr.version, jsr.exports], [own.name, own.version, own.exports]);
});
