/** The WebAssembly modules, each generated once. */
import { remembered } from "../base/remembered.ts";
import type { Precision } from "../scheme/backend.ts";
import type { CellPart } from "../scheme/cell_form.ts";
import { assignModule, type AssignShape } from "./assign_kernel.ts";
import { elementModule, type ElementOutputs } from "./element_kernel.ts";
import { knownOrder, schedule } from "./schedule.ts";
import { vectorKernels } from "./vector_kernels.ts";
import { encodeModule } from "./wasm/encode.ts";
import { REALS } from "./wasm/reals.ts";

export interface KeyedModule {
  key: string;
  bytes: Uint8Array;
}

const modules = new Map<string, KeyedModule>();

function cached(key: string, generate: () => Uint8Array): KeyedModule {
  return remembered(modules, key, () => ({ key, bytes: generate() }));
}

export function commonModule(precision: Precision = "f64"): KeyedModule {
  return cached(`common ${precision}`, () => encodeModule(vectorKernels(REALS[precision])));
}

export function assignmentModule(shape: AssignShape, precision: Precision): KeyedModule {
  return cached(JSON.stringify([shape, precision]), () => assignModule(shape, REALS[precision]));
}

/** `isHot` asks to search for an order if none is known. That takes a moment, and saves a tenth. */
export function cellModule(
  { key, program, tables }: CellPart,
  outputs: ElementOutputs,
  precision: Precision,
  isHot: boolean,
): KeyedModule {
  const widths = { stiffness: tables.stiffness?.width ?? 0, mass: tables.mass?.width ?? 0 };
  const generate = () => {
    const order = knownOrder(program);
    const ordered = order || isHot ? schedule(program, order) : program;
    return elementModule(ordered, widths, outputs, REALS[precision]);
  };
  return cached(`${key} ${outputs} ${precision} ${isHot}`, generate);
}
