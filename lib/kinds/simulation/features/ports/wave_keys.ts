/** A wave port as a case gives it. */
import { z } from "zod";
import { tripleSchema } from "../../../../case/shared_schema.ts";
import type { KeyPath } from "../../../../case/source.ts";
import { groupName } from "../../core/keys.ts";
import { type PortContext, portKeys } from "./port_kind.ts";

export const MOST_MODES = 12;

export const wavePortSchema = z.strictObject({
  wave: groupName.describe("A wave port's flat boundary group."),
  mode: z.union([z.int().min(1).max(MOST_MODES), z.enum(["differential", "common"])]).optional()
    .describe(
      "Which [mode](sources.md#choosing-the-mode): its number, or one of a pair's two.",
    ),
  polarization: tripleSchema.optional().describe(
    "The direction of the mode's mean E: it picks among degenerate modes, and sets the sign.",
  ),
  ...portKeys,
});
export type WavePortSpec = z.infer<typeof wavePortSchema>;

export interface WaveEntry {
  spec: WavePortSpec;
  /** Counted from 1. */
  number: number;
  path: KeyPath;
}

/** That of a face's first port. */
export interface FaceContext extends PortContext {
  /** The faces of the case's other wave ports. */
  others: number[];
}
