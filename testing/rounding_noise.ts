/**
 * Measures the rounding noise of f32 on the paper's test. As a program it prints the table of
 * the noise of f32 (docs/running.md) for the levels that it is given.
 */
import type { Backend } from "../lib/scheme/backend.ts";
import { uniformDomain } from "../lib/fem/domain.ts";
import { createElement } from "../lib/fem/element.ts";
import { buildSystem } from "../lib/fem/system.ts";
import { cellsAtLevel, cubeMesh } from "../lib/mesh/cube.ts";
import { measuredSize } from "../lib/mesh/mesh.ts";
import { dot } from "../lib/linalg/dense.ts";
import { type EngineOptions, openEngine } from "../lib/solver/engine.ts";
import { measureErrors } from "../lib/solver/manufactured.ts";
import { precisionFloor } from "../lib/solver/precision_floor.ts";
import { exactField, PAPER_FIELDS } from "./reference_values.ts";
import { assembledProduct, linearCombination } from "./systems.ts";

/** The same backend, handing over the field after each batch. */
function watched(backend: Backend, see: (u: Float64Array) => void): Backend {
  return {
    ...backend,
    async load(system) {
      const operator = await backend.load(system);
      const open = operator.stepper.bind(operator);
      operator.stepper = async (step) => {
        const stepper = await open(step);
        const advance = stepper.advance.bind(stepper);
        stepper.advance = async (batch) => {
          const observations = await advance(batch);
          see((await stepper.readState()).u);
          return observations;
        };
        return stepper;
      };
      return operator;
    },
  };
}

/** For each norm: the error in f64 and in f32, the distance of the final fields, and the floor. */
export async function measureNoise(level: number) {
  const mesh = cubeMesh("jittered", cellsAtLevel("jittered", level));
  const system = buildSystem(uniformDomain(mesh), createElement({ name: "EJ1*" }));
  const exact = await exactField(PAPER_FIELDS["divergence-free"]);
  const run = async (options: EngineOptions) => {
    using engine = await openEngine({ ...options, threads: 1 });
    let u: Float64Array = new Float64Array(0);
    const backend = watched(engine.backend, (field) => u = field);
    const problem = { exact, step: 0.02 * 2 ** -level, end: 2 };
    return { ...await measureErrors({ ...engine, backend }, system, problem), u };
  };
  const f64 = await run({ backend: "cpu" });
  const f32 = await run({ backend: "cpu", precision: "f32" });
  const difference = linearCombination([1, f32.u], [-1, f64.u]);
  return ([["l2", "mass"], ["curl", "stiffness"]] as const).map(([norm, matrix]) => ({
    ...{ level, steps: f64.steps, norm, f64: f64[norm], f32: f32[norm] },
    noise: Math.sqrt(dot(difference, assembledProduct(system, matrix)(difference))),
    floor: precisionFloor("f32", norm, { ...f64, size: measuredSize(mesh) }),
  }));
}

if (import.meta.main) {
  const rows = [];
  for (const level of Deno.args) rows.push(...await measureNoise(Number(level)));
  console.table(rows);
}
