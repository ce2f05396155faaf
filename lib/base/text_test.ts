import { assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { decodeText } from "./text.ts";

const ENCODERS = [
  (text: string) => Buffer.from(text, "utf8"),
  (text: string) => Buffer.from(text, "utf16le"),
  (text: string) => Buffer.from(text, "utf16le").swap16(),
];

Deno.test("decodeText() reads UTF-8 and UTF-16 with no, one or two byte-order marks", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 6 }), (name) => {
      const text = `{ "materials": { ${JSON.stringify(name)}: { "epsilon": 2 } } }\r\n`;
      for (const encode of ENCODERS) {
        for (const marks of ["", "\uFEFF", "\uFEFF\uFEFF"]) {
          assertEquals(decodeText(encode(marks + text)), text);
        }
      }
    }),
    { seed: 1 },
  );
});

Deno.test("decodeText() reads what is not UTF-8 as Windows-1252", () => {
  assertEquals(decodeText(Uint8Array.of(0x35, 0x20, 0xb5, 0x6d, 0x20, 0x80)), "5 µm €");
});

Deno.test("decodeText() reads an empty file as empty text", () => {
  assertEquals(decodeText(new Uint8Array()), "");
});
