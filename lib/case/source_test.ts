import { assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { scratchFolder } from "../../testing/command.ts";
import { readCaseFile } from "./source.ts";

Deno.test("a case reads the same however an editor saved it, and a guess is announced", async () => {
  await using scratch = await scratchFolder();
  const read = async (text, encoding) => {
    await Deno.writeFile(scratch.path("a.json"), Buffer.from(text, encoding));
    const source = await readCaseFile(scratch.path("a.json"));
    assertEquals(source.value.title, "Größe");
    assertStringIncludes(source.refuse(["title"], "").message, "line 3");
    return source.warning;
  };
  const text = '// a remark\n{\n"title": "Größe" }';
  assertEquals(await read(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf8"), undefined);
  assertEquals(await read(text.replaceAll("\n", "\r"), "utf8"), undefined);
  assertEquals(await read(`\ufeff${text}`, "utf16le"), undefined);
  assertStringIncludes(await read(text, "latin1"), "Save it as UTF-8");
});
