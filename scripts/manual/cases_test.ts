import { assertEquals } from "@std/assert";
import { tightestCheck } from "./cases.ts";

const verdict = (between, ...values) => ({ between, checks: values.map((value) => ({ value })) });

Deno.test("the manual shows the check of a case that comes closest to failing", () => {
  assertEquals(tightestCheck([verdict([0, 1e-3], 1e-5, 4e-4)]), ["≤1e-3", "4.0e-4"]);
  const [wide, narrow] = [verdict([10, 30], 26), verdict([1.8, 2.2], 2.1, 1.85)];
  assertEquals(tightestCheck([wide, narrow]), ["1.8–2.2", "1.850"]);
  assertEquals(tightestCheck([narrow, verdict([10, 30], null)]), ["10–30", "NaN"]);
});
