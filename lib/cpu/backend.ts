import type { Backend, Operator } from "../scheme/backend.ts";
import { invertBlocks, massBlocks } from "../fem/blocks.ts";
import type { System } from "../fem/system.ts";
import { lanczosRecurrence } from "../linalg/lanczos.ts";
import { exactMassScheme } from "./exact_mass_scheme.ts";
import { lumpedScheme } from "./lumped_scheme.ts";
import { createStepper } from "./stepper.ts";
import type { Scope } from "./threads/arena.ts";
import type { Pool } from "./threads/pool.ts";
import { Workspace } from "./workspace.ts";

function loadOperator(pool: Pool, system: System): Operator {
  const workspace = new Workspace(pool, system);
  const pass = workspace.operatorPass({ stiffness: system.metrics.stiffness });
  const stiffnessIn = (scope: Scope) => workspace.operator(scope, pass);
  return {
    applyStiffness: (x, repeats = 1) =>
      Promise.try(() => {
        using scope = pool.scope();
        const stiffness = stiffnessIn(scope);
        const input = scope.share(x);
        const out = scope.vector(x.length);
        for (let i = 0; i < repeats; i++) stiffness(out, input);
        return new Float64Array(out);
      }),
    lanczos: (start) =>
      Promise.try(() => {
        const scope = pool.scope();
        const inverse = workspace.blockOperator(scope, invertBlocks(system, massBlocks(system)));
        const extend = lanczosRecurrence(
          workspace.vectors(scope),
          stiffnessIn(scope),
          inverse,
          start,
        );
        return {
          extend: (count) => Promise.try(extend, count),
          [Symbol.dispose]: () => scope[Symbol.dispose](),
        };
      }),
    stepper: (step) =>
      Promise.try(
        createStepper,
        workspace,
        step,
        system.element.lumped ? lumpedScheme : exactMassScheme,
      ),
    [Symbol.dispose]: () => workspace[Symbol.dispose](),
  };
}

/** WebAssembly SIMD kernels on the threads of a pool, which stays the caller's to close. */
export function cpuBackend(pool: Pool, device: string): Backend {
  return {
    description: { name: "cpu", precision: "f64", device, software: false, threads: pool.threads },
    load: (system) => Promise.try(loadOperator, pool, system),
    [Symbol.dispose]() {},
  };
}
