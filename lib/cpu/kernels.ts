import { normsProgram, operatorProgram } from "../scheme/program/forms.ts";
import type { Metric } from "../fem/tensor.ts";
import type { Program } from "../scheme/program/program.ts";
import type { System } from "../fem/system.ts";
import { BLOCK_KERNELS, type BlockKernels } from "./block_kernels.ts";
import { elementModule } from "./element_kernel.ts";
import { schedule } from "./schedule.ts";
import { VECTOR_KERNELS, type VectorKernels } from "./vector_kernels.ts";
import { encodeModule } from "./wasm/encode.ts";

/** The kernels that are the same for every element. */
export type CommonKernels = VectorKernels & BlockKernels;

export interface KeyedModule {
  key: string;
  bytes: Uint8Array;
}

const modules = new Map<string, KeyedModule>();

function cached(key: string, generate: () => Uint8Array): KeyedModule {
  let module = modules.get(key);
  if (!module) modules.set(key, module = { key, bytes: generate() });
  return module;
}

export function commonModule(): KeyedModule {
  return cached("common", () => encodeModule({ ...VECTOR_KERNELS, ...BLOCK_KERNELS }));
}

/** From this many tetrahedra on, a tenth of the steps' time outweighs scheduling their kernels. */
const WORTH_SCHEDULING = 20_000;

function programModule(
  { element, space }: System,
  name: string,
  program: Program,
  outputs: "scatter" | "sum",
): KeyedModule {
  const isHot = element.lumped && space.patches.order.length >= WORTH_SCHEDULING;
  return cached(
    `${element.key}: ${name} ${isHot}`,
    () => elementModule(isHot ? schedule(program) : program, outputs),
  );
}

export function operatorModule(system: System, metrics: readonly Metric[]): KeyedModule {
  return programModule(system, metrics.join(), operatorProgram(system.element, metrics), "scatter");
}

export function normsModule(system: System): KeyedModule {
  return programModule(system, "norms", normsProgram(system.element), "sum");
}
