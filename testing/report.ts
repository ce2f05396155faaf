/** What the tests of the report share. */
import fc from "fast-check";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { BenchRecord, Timing } from "../lib/results/bench_record.ts";

const SYNTAX = ["</script>", "<!--", "-->", "&amp;", "\\input{a}", "^^5c", "$&", "[a](b)", "\n\n"];

/** Text that is rich in the syntax of HTML, JSON, Markdown and LaTeX. */
export const hostileText: fc.Arbitrary<string> = fc.string({
  minLength: 1,
  unit: fc.oneof(
    fc.constantFrom(...SYNTAX, ..."\"'\\`*_{}[]<>|&~$#%^\r\u2028√λ"),
    fc.string({ unit: "binary-ascii", minLength: 1, maxLength: 1 }),
  ),
});

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = Deno.env.get("PATH")?.split(delimiter) ?? [];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

function timing(level: number, software: boolean): Timing {
  const dofs = 1000 * 8 ** level;
  const rate = level * (software ? 2e6 : 40e6);
  const seconds = dofs / rate;
  return {
    level,
    dofs,
    task: "step",
    precision: "f64",
    threads: 1,
    device: "test",
    software,
    contestant: software ? "GPU (software adapter)" : "CPU",
    backend: software ? "gpu" : "cpu",
    samples: 1,
    seconds,
    seconds_min: seconds,
    seconds_max: seconds,
    dofs_per_second: rate,
    bytes: 1,
    gb_per_second: 1,
    setup_seconds: 1,
    transfer_seconds: 0,
    difference: 0,
    run_seconds: 2 * seconds,
  };
}

/** A benchmark with made-up figures. */
export const BENCH: BenchRecord = {
  format: 1,
  kind: "bench",
  version: "0",
  commit: null,
  code: "0",
  deno: "2",
  element: "EJ1",
  machine: { os: "linux", arch: "x86_64", cpu: null, cores: 1, memory: null },
  started: "2000-01-01T00:00:00.000Z",
  seconds: 1,
  ceilings: [],
  notes: [],
  answer: [],
  timings: [1, 2].flatMap((level) => [timing(level, false), timing(level, true)]),
  ratios: [
    { measure: "a against b", value: 3, bound: "at least", target: 2, status: "met" },
    { measure: "a against c", value: 1, bound: "at least", target: 2, status: "not judged" },
  ],
  device_runs: [],
  spans: [{
    solver: "a peer",
    level: 2,
    dofs: 1,
    end: 1,
    steps: 1,
    setup_seconds: 1,
    stepping_seconds: 5,
    l2: 1,
    curl: 1,
  }],
};
