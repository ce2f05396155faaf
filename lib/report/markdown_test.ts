import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { hostileText } from "../../testing/report.ts";
import { markdownTables } from "./markdown.ts";

Deno.test("users' text adds no markup, cell or line to the Markdown", () => {
  const syntax = (text) => {
    const tables = [{ title: text, header: [text], rows: [[text]] }];
    return markdownTables([{ title: text, paragraphs: [`a${text}`], tables, figures: [] }])
      .replace(/\\[!-/:-@[-`{-~]/g, "").match(/[\\`*_[\]<>|&~$#\r\n]/g);
  };
  const property = fc.property(hostileText, (text) => assertEquals(syntax(text), syntax("a")));
  fc.assert(property, { seed: 1, numRuns: 300 });
});
