/** Runs routines as WebAssembly SIMD kernels on the threads of a pool. */
import type { Space } from "../fem/space.ts";
import type { Backend } from "../scheme/backend.ts";
import type { Compiled, Executor } from "../scheme/executor.ts";
import { operatorOn } from "../scheme/operator.ts";
import type { Routine, Sample } from "../scheme/routine.ts";
import { Residents } from "./residents.ts";
import { prepareSweep } from "./sweep_job.ts";
import type { Pool } from "./threads/pool.ts";

interface CpuRoutine extends Compiled {
  /** [columns] The shared copy of the current row. */
  row: Float64Array;
  passes: (() => void)[];
}

function sampler({ functionals, first }: Sample, vector: Float64Array, row: Float64Array) {
  return () => {
    for (let k = 0; k < functionals.length; k++) {
      const { slots, values } = functionals[k];
      let total = 0;
      for (let i = 0; i < slots.length; i++) total += values[i] * vector[slots[i]];
      row[first + k] = total;
    }
  };
}

function compile(residents: Residents, routine: Routine): CpuRoutine {
  using holder = new DisposableStack();
  const row = holder.use(residents.pool.scope()).vector(routine.columns);
  const passes = routine.passes.map((pass) =>
    pass.kind === "sweep"
      ? prepareSweep(pass, residents, row, holder)
      : sampler(pass, residents.vector(pass.of, residents.allBlocks, holder).array, row)
  );
  const held = holder.move();
  return { row, passes, bytes: 0, [Symbol.dispose]: () => held.dispose() };
}

function run(routines: readonly CpuRoutine[], table: Float64Array): void {
  routines.forEach(({ row, passes }, n) => {
    const first = n * row.length;
    for (let k = 0; k < row.length; k++) row[k] = table[first + k];
    for (const pass of passes) pass();
    table.set(row, first);
  });
}

function cpuExecutor(pool: Pool, space: Space, isLongRun: boolean): Executor {
  const residents = new Residents(pool, space, isLongRun);
  return {
    leastBatch: 1,
    compile: (routine) => Promise.try(compile, residents, routine),
    run: (routines, table) => Promise.try(run, routines as readonly CpuRoutine[], table),
    write: (values) =>
      Promise.try(() => values.forEach(([vector, own]) => residents.write(vector, own))),
    read: (vectors) => Promise.try(() => vectors.map((vector) => residents.read(vector))),
    [Symbol.dispose]: () => residents[Symbol.dispose](),
  };
}

/** The pool stays the caller's to close. */
export function cpuBackend(pool: Pool, device: string): Backend {
  return {
    description: { name: "cpu", precision: "f64", device, software: false, threads: pool.threads },
    load: (system) =>
      Promise.try(() => {
        const executor = cpuExecutor(pool, system.space, system.element.lumped);
        return operatorOn(executor, system, "f64");
      }),
    [Symbol.dispose]() {},
  };
}
