import { sheetBlocks } from "../../fem/blocks.ts";
import { admittance } from "../../fem/face.ts";
import { facesOfKind } from "../../fem/face_kinds.ts";
import type { System } from "../../fem/system.ts";
import { rebuiltPart, type Term } from "./term.ts";

/** The first-order absorbing condition, ⟨√(ε/μ) n × ∂t E, n × v⟩. */
export function absorptionTerms(system: System): Term[] {
  const absorbingFaces = facesOfKind(system.domain, "absorbing");
  if (absorbingFaces.length === 0) return [];
  return [{ damping: rebuiltPart(() => sheetBlocks(system, absorbingFaces, admittance)) }];
}
