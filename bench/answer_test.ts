import { assertStringIncludes } from "@std/assert";
import { timing } from "../testing/timings.ts";
import { gpuAnswer } from "./answer.ts";

/** In f32 one thread takes 2 s a step at levels 2 to 5, and two take 1 s. f64 is no rival. */
function answer(gpuSeconds, rest = {}) {
  return gpuAnswer(gpuSeconds.flatMap((seconds, k) => [
    timing(k + 2, 0.01),
    timing(k + 2, 2, { precision: "f32" }),
    timing(k + 2, 1, { precision: "f32", threads: 2, contestant: "CPU, 2 threads, f32" }),
    timing(k + 2, seconds, { backend: "gpu", precision: "f32", difference: 3e-7, ...rest }),
  ])).join("\n");
}

Deno.test("a GPU wins from the size after which it never loses to the CPU's best", () => {
  const text = answer([0.5, 1.5, 0.5, 0.25]);
  for (const part of ["In f32 this GPU beats this CPU from level 4", "4.0 times", "3.0e-7"]) {
    assertStringIncludes(text, part);
  }
  assertStringIncludes(answer([0.5, 0.5, 0.5, 1.25]), "does not beat this CPU");
});

Deno.test("a GPU with a quick step and slow read-backs does not win", () => {
  assertStringIncludes(answer([0.5], { run_seconds: 2 }), "does not beat this CPU");
});

Deno.test("the answer owns up to a software adapter and to a win within the spread", () => {
  const text = answer([0.9], { software: true, seconds_max: 1.1 });
  for (const part of ["says nothing of a real GPU", "this software adapter", "within the spread"]) {
    assertStringIncludes(text, part);
  }
});
