/**
 * The surface of a good conductor. A layer of the depth D with no magnetic field behind it has the
 * admittance √(σ/sμ) tanh(D √(sμσ)). That is a wall, and each half of a conductor whose two sides
 * carry the same current.
 */
import type { Band } from "../../signal/spacing.ts";
import type { Backing } from "./metal_bodies.ts";

export interface Metal {
  conductivity: number;
  mu: number;
  thickness?: number;
}

/** Faces of one metal that have the same admittance. */
export interface MetalPart {
  kind: "wall" | "body" | "slit foil" | "whole foil";
  faces: number[];
  /** Of the metal that carries one face's current; infinite unless the case gives a thickness. */
  depth: number;
  /** Of the conductor, as far as the case or the mesh tells. */
  thickness: number;
}

/** From so many skin depths on, a layer is within 1e-4 of an endless one. */
const ENDLESS = 5;
/**
 * A foil's two sides either share one field or are independent. With a field on one side only, the
 * first errs less in the loss below so many skin depths.
 */
const MOST_FOR_WHOLE_FOIL = 1.7;

export function skinDepth({ conductivity, mu }: Metal, frequency: number): number {
  return 1 / Math.sqrt(Math.PI * frequency * mu * conductivity);
}

/** Whether a foil stays in the mesh unslit, in a band that ends at `highest`. */
export function staysWhole(metal: Metal, highest: number): boolean {
  return (metal.thickness ?? Infinity) < MOST_FOR_WHOLE_FOIL * skinDepth(metal, highest);
}

/** `isWhole` says that the mesh was not slit along this metal. */
export function partsOf(
  metal: Metal & { faces: Uint32Array; isWhole: boolean },
  backing: Backing,
  [lowest]: Band,
): MetalPart[] {
  const { thickness: given = Infinity } = metal;
  const partAt = (face: number): Omit<MetalPart, "faces"> => {
    const behind = backing.get(face);
    if (behind === "foil") {
      return {
        kind: metal.isWhole ? "whole foil" : "slit foil",
        depth: given / 2,
        thickness: given,
      };
    }
    // A thickness that does not fill the body is a plating.
    const isPlated = behind && given < behind.depth;
    if (!behind || isPlated) return { kind: "wall", depth: given, thickness: given };
    const depth = given < Infinity ? behind.depth : Infinity;
    return { kind: "body", depth, thickness: Math.min(given, 2 * behind.depth) };
  };
  const parts = new Map<string, MetalPart>();
  for (const face of metal.faces) {
    const part = partAt(face);
    if (part.depth > ENDLESS * skinDepth(metal, lowest)) part.depth = Infinity;
    const key = `${part.kind} ${part.depth.toPrecision(3)} ${part.thickness.toPrecision(3)}`;
    if (!parts.has(key)) parts.set(key, { ...part, faces: [] });
    parts.get(key)!.faces.push(face);
  }
  return [...parts.values()];
}

/** A plate's surface resistance over an endless metal's, with equal and with opposite currents. */
export function plateResistances(skinDepths: number) {
  const x = Math.min(skinDepths, 4 * ENDLESS);
  return {
    even: (Math.sinh(x) + Math.sin(x)) / (Math.cosh(x) - Math.cos(x)),
    odd: (Math.sinh(x) - Math.sin(x)) / (Math.cosh(x) + Math.cos(x)),
  };
}
