/** Runs routines as WebAssembly SIMD kernels on the threads of a pool. */
import { sumEach, type Team } from "../base/team.ts";
import type { System } from "../fem/system.ts";
import type { Backend, Precision } from "../scheme/backend.ts";
import type { Compiled, Executor } from "../scheme/executor.ts";
import { operatorOn } from "../scheme/operator.ts";
import type { Column, Routine, Sample } from "../scheme/routine.ts";
import type { Pool } from "./pool.ts";
import { Residents } from "./residents.ts";
import { sharedColumns } from "./shared_columns.ts";
import { prepareSweep } from "./sweep_job.ts";
import type { RealArray } from "./wasm/reals.ts";

interface CpuRoutine extends Compiled {
  /** [columns] The shared copy of the current row. */
  row: Float64Array;
  passes: (() => void)[];
  /** On a part, the columns that a run of it leaves partial. */
  partial: Column[];
}

function sampler({ functionals, first }: Sample, vector: RealArray, row: Float64Array) {
  return () => {
    for (let k = 0; k < functionals.length; k++) {
      const { slots, values } = functionals[k];
      let total = 0;
      for (let i = 0; i < slots.length; i++) total += values[i] * vector[slots[i]];
      row[first + k] = total;
    }
  };
}

/** Sums some columns of `table` [rows × width] over a team. */
function sumColumns(team: Team, table: Float64Array, rows: number, columns: readonly Column[]) {
  const width = table.length / rows;
  const placeOf = (i: number) =>
    width * Math.floor(i / columns.length) + columns[i % columns.length];
  const values = new Float64Array(rows * columns.length).map((_, i) => table[placeOf(i)]);
  sumEach(team, values).forEach((value, i) => {
    table[placeOf(i)] = value;
  });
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
  const team = residents.space.part?.team;
  const shared = team && sharedColumns(routine);
  const withSums = passes.flatMap((pass, k) =>
    shared?.before[k].length ? [() => sumColumns(team!, row, 1, shared.before[k]), pass] : [pass]
  );
  const partial = shared?.afterBatch ?? [];
  return { row, passes: withSums, partial, bytes: 0, [Symbol.dispose]: () => held.dispose() };
}

function run(routines: readonly CpuRoutine[], table: Float64Array, team?: Team): void {
  routines.forEach(({ row, passes }, n) => {
    const first = n * row.length;
    for (let k = 0; k < row.length; k++) row[k] = table[first + k];
    for (const pass of passes) pass();
    table.set(row, first);
  });
  if (!team) return;
  const columns = new Set([...new Set(routines)].flatMap(({ partial }) => partial));
  sumColumns(team, table, routines.length, [...columns]);
}

function cpuExecutor(pool: Pool, { space, element }: System, precision: Precision): Executor {
  const residents = new Residents(pool, space, precision, element.lumped);
  return {
    leastBatch: 1,
    compile: (routine) => Promise.try(compile, residents, routine),
    run: (routines, table) =>
      Promise.try(run, routines as readonly CpuRoutine[], table, space.part?.team),
    write: (values) =>
      Promise.try(() => values.forEach(([vector, own]) => residents.write(vector, own))),
    read: (vectors) => Promise.try(() => vectors.map((vector) => residents.read(vector))),
    [Symbol.dispose]: () => residents[Symbol.dispose](),
  };
}

/** The pool stays the caller's to close. */
export function cpuBackend(pool: Pool, device: string, precision: Precision): Backend {
  return {
    description: { name: "cpu", precision, device, software: false, threads: pool.threads },
    load: (system) =>
      Promise.try(() => operatorOn(cpuExecutor(pool, system, precision), system, precision)),
    [Symbol.dispose]() {},
  };
}
