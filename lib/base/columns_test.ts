import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { fittedTable, wrapped } from "./columns.ts";
import { plainTable } from "./display.ts";

Deno.test("wrapping keeps every word, and each number with its unit", () => {
  const word = fc.constantFrom("a", "notch", "−3 dB", "6.55 GHz", "12 ps", "small,");
  fc.assert(
    fc.property(
      fc.array(word, { minLength: 1 }),
      fc.integer({ min: 8, max: 30 }),
      (words, most) => {
        const lines = wrapped(words.join(" "), most);
        assertEquals(lines.join(" "), words.join(" "));
        assert(lines.every((line) => line.length <= most && !/\d$/.test(line)));
      },
    ),
    { seed: 1 },
  );
});

Deno.test("a wide table goes on below with the keys of its rows, and a narrow one stays", () => {
  const narrow = { title: "t", header: ["w", "f"], rows: [["1", "2"], ["1", "3"]] };
  assertEquals(fittedTable(narrow), plainTable(narrow));
  const [x, y] = ["x", "y"].map((letter) => letter.repeat(60));
  const wide = {
    title: "t",
    header: [...narrow.header, "a", "b", "c"],
    rows: narrow.rows.map((row) => [...row, x, y, `${x} ${y}`]),
  };
  const lines = fittedTable(wide).split("\n");
  assert(lines.every((line) => line.length <= 100));
  assertEquals(lines.map((line) => line.replaceAll(x, "x").replaceAll(y, "y").replace(/ /g, "")), [
    ...["t", "wfa", "12x", "13x", ""],
    ...["wfb", "12y", "13y", ""],
    ...["wfc", "12x", "y", "13x", "y"],
  ]);
});
