import { assertEquals, assertMatch } from "@std/assert";
import { packagePath } from "../lib/base/package_files.ts";
import { CASE_TYPES_FILE, caseTypes } from "./case_types.ts";

Deno.test("the library's types of cases are those of the schemas", async () => {
  const stored = await Deno.readTextFile(packagePath(CASE_TYPES_FILE));
  assertEquals(stored.replaceAll("\r\n", "\n"), caseTypes(), "run `deno task reference`");
});

Deno.test("the library exports the type of each kind", async () => {
  const exported = await Deno.readTextFile(packagePath("mod.ts"));
  for (const [, name] of caseTypes().matchAll(/^export type (\w+Case) /gm)) {
    assertMatch(exported, new RegExp(`\\b${name}\\b`));
  }
});
