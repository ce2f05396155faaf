import { assertEquals } from "@std/assert";
import { z } from "zod";
import { outlineOf, withSortedKeys } from "./outline.ts";

Deno.test("a schema's keys are sorted at every depth, and the user's own names are not", () => {
  const point = z.strictObject({ y: z.number(), x: z.number() });
  const schema = z.strictObject({
    probes: z.record(z.string(), point),
    list: z.array(z.union([z.string(), point])),
  });
  const value = { probes: { y: { y: 1, x: 2 }, x: { y: 3, x: 4 } }, list: ["b", { y: 5, x: 6 }] };
  assertEquals(
    JSON.stringify(withSortedKeys(value, [outlineOf(schema)])),
    '{"list":["b",{"x":6,"y":5}],"probes":{"y":{"x":2,"y":1},"x":{"x":4,"y":3}}}',
  );
});
