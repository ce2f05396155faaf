import type { Timing } from "../lib/results/bench_record.ts";

/** A made-up row of `bench.csv`: a step of 8^level unknowns. */
export function timing(level: number, seconds: number, rest: Partial<Timing> = {}): Timing {
  const dofs = 8 ** level;
  return {
    level,
    dofs,
    task: "step",
    contestant: "CPU",
    backend: "cpu",
    precision: "f64",
    threads: 1,
    device: "a device",
    software: false,
    samples: 1,
    difference: 0,
    seconds,
    seconds_min: seconds,
    seconds_max: seconds,
    dofs_per_second: dofs / seconds,
    bytes: 1,
    gb_per_second: 1,
    setup_seconds: 1,
    transfer_seconds: 1,
    run_seconds: null,
    ...rest,
  };
}
