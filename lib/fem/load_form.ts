import type { FieldCode } from "./field.ts";

/** How a vector F of the field meets the test function v: (F, v), (εF, v), (σF, v), (μ⁻¹F, curl v). */
export type Pairing = "plain" | "epsilon" | "sigma" | "curl";

/** A linear functional of the test function, at each time. Terms name vectors of the field. */
export interface LoadForm {
  field: FieldCode;
  volume?: {
    terms: { vector: number; pairing: Pairing }[];
    /** All tetrahedra if left out. */
    cells?: Uint32Array;
  };
  /** ⟨n × F, n × v⟩ over faces of the topology, times √(ε/μ) if `admittance` is set. */
  surface?: { vector: number; faces: Uint32Array; admittance: boolean };
  /**
   * ∫ I v · dl along edges of the topology, where I is the first component of the field. `signs`
   * [edges] is 1 where dl runs from an edge's first vertex to its second, and −1 otherwise.
   */
  line?: { edges: Uint32Array; signs: Int8Array };
}
