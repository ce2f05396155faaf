import { assertEquals } from "@std/assert";
import { parseArgs } from "@std/cli";

const options = { string: ["_", "out"], boolean: ["full"] };

Deno.test("parseArgs separates switches, values and operands", () => {
  const expected = { _: ["a", "007"], out: "b", full: true };
  assertEquals({ ...parseArgs(["--full", "a", "--out", "b", "007"], options) }, expected);
  assertEquals({ ...parseArgs(["a", "--out=b", "007", "--full"], options) }, expected);
});

Deno.test("parseArgs does not take the next flag for a missing value", () => {
  assertEquals({ ...parseArgs(["--out", "--full"], options) }, { _: [], out: "", full: true });
});

Deno.test("parseArgs reports what is not declared", () => {
  const seen = [];
  parseArgs(["a", "--ful"], { ...options, unknown: (argument, key) => seen.push([argument, key]) });
  assertEquals(seen, [["a", undefined], ["--ful", "ful"]]);
});
