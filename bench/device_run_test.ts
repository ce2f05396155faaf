import { assertEquals, assertMatch } from "@std/assert";
import { SILENT } from "../lib/base/progress.ts";
import { timeDevice } from "./device_run.ts";

Deno.test("a GPU that refuses the antenna is left out, with its reason", async () => {
  const timings = [{ contestant: "GPU f32", backend: "gpu", precision: "f32", level: 4 }];
  const reasons = [];
  navigator.gpu.requestAdapter = () => Promise.resolve(null);
  try {
    assertEquals(await timeDevice(timings, SILENT, (reason) => reasons.push(reason)), []);
  } finally {
    delete navigator.gpu.requestAdapter;
  }
  assertEquals(reasons.length, 1);
  assertMatch(reasons[0], /^The antenna is not timed on the GPU f32: .*no WebGPU adapter/);
  assertEquals(reasons[0].includes("--backend"), false);
});
