import type { Element } from "../fem/element.ts";
import { normsProgram, operatorProgram } from "../fem/program/forms.ts";
import type { Metric } from "../fem/program/program.ts";
import { BLOCK_KERNELS, type BlockKernels } from "./block_kernels.ts";
import { elementModule } from "./element_kernel.ts";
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

export function operatorModule(element: Element, metrics: readonly Metric[]): KeyedModule {
  const generate = () => elementModule(operatorProgram(element, metrics), "scatter");
  return cached(`${element.key}: ${metrics}`, generate);
}

export function normsModule(element: Element): KeyedModule {
  return cached(`${element.key}: norms`, () => elementModule(normsProgram(element), "sum"));
}
