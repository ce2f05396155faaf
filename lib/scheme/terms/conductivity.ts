import { volumeBlocks } from "../../fem/blocks.ts";
import type { System } from "../../fem/system.ts";
import { isotropic } from "../../fem/tensor.ts";
import { rebuiltPart, type Term } from "./term.ts";

/** (σ ∂t E, v), lumped like the mass. */
export function conductivityTerms(system: System): Term[] {
  if (!system.domain.materials.some(({ sigma }) => sigma > 0)) return [];
  const damping = rebuiltPart(() => volumeBlocks(system, ({ sigma }) => isotropic(sigma)));
  return [{ damping, isVolumeLoss: true }];
}
