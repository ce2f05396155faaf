import { assertEquals } from "@std/assert";
import { timing } from "../testing/timings.ts";
import { spanRatios, stepRatios, wholeRunRatios } from "./ratios.ts";

const outcomes = (ratios) => ratios.map(({ value, target, status }) => [value, target, status]);

const stepsUpTo = (top) => [
  timing(top - 1, 1),
  timing(top - 1, 0.25, { threads: 2 }),
  timing(top - 1, 3, { backend: "assembled" }),
  timing(top, 1000, { task: "matvec" }),
  timing(top, 5, { precision: "f32" }),
  timing(top, 8),
  timing(top, 4, { threads: 2 }),
  timing(top, 20, { backend: "scipy" }),
];

Deno.test("each ratio of steps is held against its target, and a miss is kept", () => {
  assertEquals(outcomes(stepRatios(stepsUpTo(5))), [
    [3, 2, "met"],
    [2.5, 3, "missed"],
    [5, 5, "met"],
    [2, 1.7, "met"],
    [1, 0.8, "met"],
    [0.5, 0.8, "missed"],
    [1.6, 1.35, "met"],
  ]);
});

Deno.test("ratios from other levels than their targets' are given but not judged", () => {
  assertEquals(stepRatios(stepsUpTo(3)).map(({ status }) => status), Array(6).fill("not judged"));
});

Deno.test("the span is compared with the peer's best, with and without set-up", () => {
  const span = (setup_seconds, stepping_seconds) => ({ level: 4, setup_seconds, stepping_seconds });
  const ratios = spanRatios([span(1, 1), span(30, 50), span(2, 60)]);
  assertEquals(outcomes(ratios), [[50, 40, "met"], [31, 15, "met"]]);
});

Deno.test("an upper bound is missed from above, and by NaN", () => {
  const run = (whole, iterations) =>
    wholeRunRatios({
      ...{ level: 5, threads: 2, seconds: { whole, bare: 10 }, iterations },
      coarse: { level: 3, iterations: 100 },
    }).map(({ status }) => status);
  assertEquals(run(18, 150), ["missed", "met"]);
  assertEquals(run(16, NaN), ["met", "missed"]);
});
