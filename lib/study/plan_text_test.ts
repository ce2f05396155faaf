import { assertEquals } from "@std/assert";
import { planTexts } from "./plan_text.ts";

Deno.test("the runs of one mesh share a plan, and keep what is their own", () => {
  const texts = planTexts("tee", [
    { id: "port 1", lines: ["8 cells", "90 steps; 5 are left", "disk: none"] },
    { id: "port 2", lines: ["8 cells", "90 steps", "disk: none"] },
    { id: "port 4", lines: ["8 cells", "90 steps", "disk: none"] },
    { id: "level 1", lines: ["8 cells"] },
    { id: "level 2", lines: ["64 cells"] },
  ]);
  assertEquals(texts, [
    "plan of tee: port 1, 2 and 4, each:\n  8 cells\n  port 1: 90 steps; 5 are left\n" +
    "  port 2 and 4: 90 steps\n  disk: none",
    "plan of tee: level 1: 8 cells",
    "plan of tee: level 2: 64 cells",
  ]);
});
