/** The key `pml`. */
import { z } from "zod";
import { SIDES } from "../../../linalg/vector3.ts";

export const pmlSchema = z.strictObject({
  thickness: z.union([z.number().positive(), z.string()]).describe(
    "Inwards from the mesh's bounding box.",
  ),
  sides: z.array(z.enum(SIDES)).min(1).optional().describe(
    "Its sides; all but periodic ones unless given.",
  ),
  strength: z.number().min(1).max(100).optional().describe(
    "Multiplies its absorption, for waves near cut-off. Thicken it likewise.",
  ),
  damp_flat_cells: z.boolean().optional().describe(
    "Stabilises very flat cells, with a shorter step there.",
  ),
});

export type PmlSpec = z.infer<typeof pmlSchema>;
