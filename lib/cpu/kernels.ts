/** The WebAssembly modules, each generated once. */
import { remembered } from "../base/remembered.ts";
import type { CellPart } from "../scheme/cell_form.ts";
import { assignModule, type AssignShape } from "./assign_kernel.ts";
import { elementModule, type ElementOutputs } from "./element_kernel.ts";
import { schedule } from "./schedule.ts";
import { VECTOR_KERNELS } from "./vector_kernels.ts";
import { encodeModule } from "./wasm/encode.ts";

export interface KeyedModule {
  key: string;
  bytes: Uint8Array;
}

const modules = new Map<string, KeyedModule>();

function cached(key: string, generate: () => Uint8Array): KeyedModule {
  return remembered(modules, key, () => ({ key, bytes: generate() }));
}

export function commonModule(): KeyedModule {
  return cached("common", () => encodeModule(VECTOR_KERNELS));
}

export function assignmentModule(shape: AssignShape): KeyedModule {
  return cached(JSON.stringify(shape), () => assignModule(shape));
}

/** `isHot` asks for an order of the program that takes a moment to find and saves a tenth. */
export function cellModule(
  { key, program, tables }: CellPart,
  outputs: ElementOutputs,
  isHot: boolean,
): KeyedModule {
  const widths = { stiffness: tables.stiffness?.width ?? 0, mass: tables.mass?.width ?? 0 };
  const generate = () => elementModule(isHot ? schedule(program) : program, widths, outputs);
  return cached(`${key} ${outputs} ${isHot}`, generate);
}
