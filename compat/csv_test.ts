import { assertEquals } from "@std/assert";
import { parse, stringify } from "@std/csv";

Deno.test("a line end within a quoted cell reads as LF", () => {
  assertEquals(parse('"a\r\nb","c\nd",e\rf\r\n1,2,3\r'), [["a\nb", "c\nd", "e\rf"], [
    "1",
    "2",
    "3",
  ]]);
});

Deno.test("a cell is quoted for an LF, and not for a lone CR", () => {
  assertEquals(stringify([["a\nb", "c\r\nd", "e\rf"]]), '"a\nb","c\r\nd",e\rf\r\n');
});
