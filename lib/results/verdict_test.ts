import { assertEquals } from "@std/assert";
import { describeVerdict, judge } from "./verdict.ts";

const verdictOn = (...observations) =>
  judge({ subject: "c", between: [1, 2] }, observations.map((o) => ({ where: "level 1", ...o })));

Deno.test("NaN, infinity and a missing value never pass, nor hide behind the precision", () => {
  for (const value of [NaN, Infinity, null, undefined]) {
    assertEquals(verdictOn({ value: 1.5 }, { value, limited: true }).status, "fail");
  }
});

Deno.test("a verdict passes only when it tested something and all of it held", () => {
  assertEquals(verdictOn({ value: 1 }, { value: 2 }).status, "pass");
  assertEquals(verdictOn().status, "not checked");
  assertEquals(verdictOn({ value: 1 }, { value: 9, limited: true }).status, "limited by precision");
  assertEquals(verdictOn({ value: 0 }, { value: 9, limited: true }).status, "fail");
});

Deno.test("a value just outside its range is not rounded into it", () => {
  assertEquals(
    describeVerdict(verdictOn({ value: 2.00003 })),
    "c: 2.00003 at level 1; expected 1 to 2",
  );
});
