import { assert, assertEquals, assertThrows } from "@std/assert";
import { outlineOf } from "../lib/case/outline.ts";
import { KINDS } from "../lib/kinds/kinds.ts";
import { fillBlocks, readText as read } from "./manual/pages.ts";
import { referenceFiles } from "./reference.ts";

Deno.test("the JSON Schema and the generated parts of the manual are up to date", async () => {
  for (const [path, content] of await referenceFiles()) {
    assert(read(path) === content, `${path} is stale. Run \`deno task reference\`.`);
  }
});

Deno.test("a block is replaced whole, and an unknown or unclosed one is refused", () => {
  const open = "<!-- generated: a -->\n";
  const filled = fillBlocks(`before\n${open}old\n<!-- end -->\nafter`, { a: "$& new" });
  assert(/^before\n.*\$& new.*\nafter$/s.test(filled) && !filled.includes("old"));
  assertThrows(() => fillBlocks(`${open}<!-- end -->`, {}), Error, "no block");
  assertThrows(() => fillBlocks(open, { a: "" }), Error, "no end");
  assertThrows(() => fillBlocks(`${open}text\n${open}<!-- end -->`, { a: "" }), Error, "no end");
});

Deno.test("the reference names every key and every keyword of every kind", () => {
  const page = read("docs/reference.md");
  const missing = new Set();
  for (const { schema } of KINDS) {
    JSON.stringify(outlineOf(schema), (name, value) => {
      const words = name === "properties" ? Object.keys(value) : name === "enum" ? value : [];
      for (const word of words) {
        if (![".", "`"].some((before) => page.includes(`${before}${word}\``))) missing.add(word);
      }
      return value;
    });
  }
  assertEquals([...missing], []);
});

Deno.test("deno.jsr.json differs from deno.json in the source of @std alone", () => {
  const [own, jsr] = [JSON.parse(read("deno.json")), JSON.parse(read("deno.jsr.json"))];
  const others = ({ imports }) =>
    Object.entries(imports).filter(([name]) => !/^(@std|csv-)/.test(name));
  assertEquals(others(jsr), others(own));
  for (const name of Object.keys(own.imports).filter((name) => name.startsWith("@std/"))) {
    assert(jsr.imports[name].startsWith(`jsr:${name}@`), name);
  }
  assertEquals([jsr.name, jsr.version, jsr.exports], [own.name, own.version, own.exports]);
});
