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

Deno.test("a switch takes a following true or false, and no other word", () => {
  assertEquals({ ...parseArgs(["--full", "false"], options) }, { _: [], full: false });
  assertEquals({ ...parseArgs(["--full", "true", "a"], options) }, { _: ["a"], full: true });
  assertEquals({ ...parseArgs(["--full", "no"], options) }, { _: ["no"], full: true });
});

Deno.test("a lone hyphen is an operand, and not an option's value", () => {
  assertEquals({ ...parseArgs(["--out", "-"], options) }, { _: ["-"], out: "", full: false });
  assertEquals(parseArgs(["--out=-"], options).out, "-");
});
