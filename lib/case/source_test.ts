import {
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { scratchFolder } from "../../testing/command.ts";
import { InputError } from "../base/errors.ts";
import { parseKey, parseValue } from "./settings.ts";
import { caseFromObject, parseCaseText, readCaseFile, withoutFolder } from "./source.ts";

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

Deno.test("a syntax error that an encoding has caused is put down to it", async () => {
  await using scratch = await scratchFolder();
  const refusal = async (bytes) => {
    await Deno.writeFile(scratch.path("a.json"), Buffer.from(bytes, "latin1"));
    return (await assertRejects(() => readCaseFile(scratch.path("a.json")), InputError)).message;
  };
  // 表示 and 性能 in Shift-JIS, and 功 in Big5.
  for (const title of ["\x95\x5c\x8e\xa6", "\x90\xab\x94\x5c", "\xa5\x5c"]) {
    const message = await refusal(`{\n"title": "${title}",\n"kind": "cfl" }`);
    assertMatch(message, /line 2: the file's encoding is not UTF-8.*Shift-JIS.*as UTF-8\.$/);
  }
  assertMatch(await refusal('{\x81\x40"kind": 1 }'), /not valid JSON.*not UTF-8/);
  // Ω in GBK.
  await Deno.writeFile(
    scratch.path("a.json"),
    Buffer.from('{ "r": "5 \xa6\xb8", "c": "1" }', "latin1"),
  );
  const { refuse } = await readCaseFile(scratch.path("a.json"));
  assertMatch(refuse(["r"], "no unit.").message, /no unit. The file is not UTF-8/);
  assertMatch(refuse(["c"], "no unit.").message, /no unit.$/);
  assertMatch(await refusal('{ "title": "\xf6",\n"a": "C:\\x" }'), /invalid escape[^U]*$/);
});

Deno.test("nesting past the limit is refused in a file, a setting and a program's case", () => {
  for (const depth of [65, 2000, 5000, 1e5]) {
    for (const [open, close] of [["[", "]"], ['{"a":', "}"]]) {
      const text = `${open.repeat(depth)}1${close.repeat(depth)}`;
      assertThrows(() => parseCaseText(text, "a.json"), InputError, "nest too deeply");
      assertThrows(() => parseValue(text), InputError, "nest too deeply");
      const sweep = { values: [1, JSON.parse(text)] };
      assertThrows(() => caseFromObject({ sweep }), InputError, "at sweep.values[1]: brackets");
    }
    assertThrows(() => parseKey("a" + ".a".repeat(depth)), InputError, "is no key");
  }
  const circle = {};
  circle.next = circle;
  assertThrows(() => caseFromObject(circle), InputError, "nest too deeply");
  const deepest = "[".repeat(64) + "]".repeat(64);
  assertEquals(parseValue(deepest), JSON.parse(deepest));
});

Deno.test("a stored message names its case without an absolute folder", () => {
  const stored = (file) => {
    const source = parseCaseText('{ "a": 1 }', file);
    return withoutFolder(source, source.refuse(["a"], "odd.").message);
  };
  assertEquals(stored(resolve("in", "b.json")), "b.json, line 1, at a: odd.");
  assertEquals(stored("in/b.json"), "in/b.json, line 1, at a: odd.");
});
