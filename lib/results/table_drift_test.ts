import { assertEquals } from "@std/assert";
import { signalPairs } from "./table_drift.ts";

Deno.test("a pattern's peak direction is not compared, also in a sweep's joined table", () => {
  const columns = ["theta", "phi", "gain"];
  const compared = ["radiation", "sweep_radiation", "far_field"].map((name) => {
    const table = { name, columns, rows: [{ theta: 1, phi: 2, gain: 3 }] };
    return [...signalPairs(table, table, columns)].map(({ column }) => column);
  });
  assertEquals(compared, [["gain"], ["gain"], columns]);
});
