import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { checkMemory, TooFewProcesses } from "./memory_check.ts";

const withPoles = (cells, poles) => ({ dispersive: cells, branches: poles * cells });

Deno.test("a small mesh passes with any number of poles", () => {
  for (const poles of [202, 5000]) checkMemory("the mesh", 48, "simulation", withPoles(48, poles));
});

Deno.test("many poles lower the limit of a process, and the refusal states it", () => {
  const check = () => checkMemory("the mesh", 1e6, "simulation", withPoles(1e6, 202));
  const { message, processes } = assertThrows(check, TooFewProcesses);
  // 4 GiB over 2100 + 500 + 202 × 200 bytes, and parts that overlap by 5 %.
  assertMatch(message, /limit is 99,000 tetrahedra for a process/);
  assertEquals(processes, 11);
});
