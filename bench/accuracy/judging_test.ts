import { assertEquals } from "@std/assert";
import { DEVICES } from "./devices.ts";
import { trialRatios } from "./judging.ts";
import { trueError } from "./true_error.ts";

const trial = (bar) => ({ added: "before", bar, error: 1, q_error: null, all_over_last: 1.5 });
const statuses = (...bars) =>
  trialRatios(bars.map(trial), true).slice(0, 3).map(({ status }) => status);

Deno.test("each target of the error bar can be missed alone", () => {
  const good = new Array(19).fill(2);
  assertEquals(statuses(...good, 0.6), ["met", "met", "met"]);
  assertEquals(statuses(...good, 0.6, 0.9), ["missed", "met", "met"]);
  assertEquals(statuses(...good, 0.4), ["met", "missed", "met"]);
  assertEquals(statuses(5, 5, 2), ["met", "met", "missed"]);
});

Deno.test("a mode that a run has missed is no small error", () => {
  const thickL = DEVICES.find(({ name }) => name === "thick_l");
  const resonances = thickL.exact.modes.map(({ frequency }) => ({ frequency }));
  assertEquals(trueError({ resonances }, thickL).error, 0);
  assertEquals(trueError({ resonances: resonances.slice(1) }, thickL).error, Infinity);
});
