import { assertAlmostEquals, assertEquals } from "@std/assert";
import { SMALL_CONVERGENCE } from "../../../testing/cases.ts";
import { convergenceSchema } from "../study_schema.ts";
import { concludeConvergence, displayConvergence } from "./tables.ts";

/** Runs whose sizes fall by 3 and whose steps by 2, with the given L2 errors for each element. */
function conclude(errors, changes, precision = "f64") {
  const results = Object.entries(errors).flatMap(([element, list]) =>
    list.map((l2, i) => {
      const scales = { h: 2 ** -i, size: 3 ** -i, step: 2 ** -i, steps: 100, field_l2: 1 };
      return { values: { element, level: i + 1, l2, curl: 1, ...scales } };
    })
  );
  const spec = { ...SMALL_CONVERGENCE, elements: Object.keys(errors), ...changes };
  return concludeConvergence(convergenceSchema.parse(spec), results, precision);
}

const statuses = (errors, expect, precision) =>
  conclude(errors, { expect }, precision).verdicts.map(({ status }) => status);
const SECOND_ORDER = { of: "l2_eoc", between: [1.9, 2.1] };

Deno.test("the order is against the measured size, or against the step in a list of steps", () => {
  const { rows } = conclude({ EJ1: [9, 1], N1: [1, 1] }).tables[0];
  assertEquals([rows[0].l2_eoc, rows[2].l2_eoc], [null, null]);
  assertAlmostEquals(rows[1].l2_eoc, 2);
  const inTime = conclude({ EJ1: [8, 1] }, { time: { end: 9, step: [1, 0.5] } });
  assertAlmostEquals(inTime.tables[0].rows[1].l2_eoc, 3);
});

Deno.test("an expectation tests its own levels of each element", () => {
  const errors = { EJ1: [9, 9, 1], N1: [81, 9, 1] };
  assertEquals(statuses(errors, [SECOND_ORDER]), ["fail", "pass"]);
  assertEquals(statuses(errors, [{ ...SECOND_ORDER, from_level: 3 }]), ["pass", "pass"]);
  assertEquals(statuses({ EJ1: [9, 1] }, [{ ...SECOND_ORDER, from_level: 3 }]), ["not checked"]);
  assertEquals(statuses({ EJ1: [9] }, [SECOND_ORDER]), ["not checked"]);
});

Deno.test("an order that does not exist fails any range", () => {
  assertEquals(statuses({ EJ1: [0, 0] }, [{ of: "l2_eoc", between: [-1e9, 1e9] }]), ["fail"]);
});

Deno.test("ratios are taken to another element or to the paper, level by level", () => {
  const expect = ["N1", "paper"].map((relative_to) => (
    { element: "EJ1", of: "l2", relative_to, between: [0, 9] }
  ));
  const paper = [{ element: "EJ1", rows: [{ level: 2, l2: 12 }] }];
  const { verdicts } = conclude({ EJ1: [8, 6], N1: [4, 2] }, { expect, paper });
  assertEquals(verdicts.map(({ checks }) => checks.map(({ value }) => value)), [[2, 3], [0.5]]);
});

Deno.test("only f32 excuses an order, and only near its rounding", () => {
  assertEquals(statuses({ EJ1: [2e-8, 1e-8] }, [SECOND_ORDER], "f32"), ["limited by precision"]);
  assertEquals(statuses({ EJ1: [2e-8, 1e-8] }, [SECOND_ORDER], "f64"), ["fail"]);
  assertEquals(statuses({ EJ1: [2e-2, 1e-2] }, [SECOND_ORDER], "f32"), ["fail"]);
});

Deno.test("a reader finds each order again from the table that is shown", () => {
  const spec = convergenceSchema.parse({ ...SMALL_CONVERGENCE, elements: ["EJ1"] });
  const [{ header, rows }] = displayConvergence(spec, conclude({ EJ1: [1.001e-2, 3.934e-3] }));
  const logRatio = (name) =>
    Math.log(rows[0][header.indexOf(name)] / rows[1][header.indexOf(name)]);
  assertEquals(
    (logRatio("L2 error") / logRatio("size")).toFixed(2),
    rows[1][header.indexOf("eoc")],
  );
});

Deno.test("the four-point measure is the last column, and stands beside the paper where both exist", () => {
  const rows = [1, 2, 3].map((level) => ({ level, curl: 6 / level }));
  const spec = convergenceSchema.parse({
    ...SMALL_CONVERGENCE,
    elements: ["EJ1"],
    paper: [{ element: "EJ1", rows }],
    expect: [{ of: "curl", relative_to: "paper", between: [0.9, 1.1] }],
  });
  // Level 1 was run by a release that did not have the measure, and the paper has no level 4.
  const results = [undefined, 3, 2.5, 1].map((curl_four_point, i) => ({
    values: { element: "EJ1", level: i + 1, h: 2 ** -i, l2: 1, curl: 0.5, curl_four_point },
  }));
  const record = concludeConvergence(spec, results, "f64");
  assertEquals(
    record.tables[0].columns.join(),
    "element,h,dofs,l2,l2_eoc,curl,curl_eoc,level,size,step,curl_four_point",
  );
  assertEquals(record.tables[0].rows.map((row) => row.curl_four_point), [null, 3, 2.5, 1]);
  assertEquals(displayConvergence(spec, { ...record, case: spec })[1].rows, [
    ["EJ1", "1/2", "5.000e-1", "3.000e+0", "3e+0", "6.00", "1.00"],
    ["EJ1", "1/4", "5.000e-1", "2.500e+0", "2e+0", "4.00", "0.80"],
  ]);
  assertEquals(record.verdicts[0].checks.map(({ value }) => value), [0.5 / 6, 0.5 / 3, 0.5 / 2]);
});
