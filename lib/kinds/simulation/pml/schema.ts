/** The key `pml`. */
import { z } from "zod";
import { SIDES } from "../../../linalg/vector3.ts";

export const pmlSchema = z.strictObject({
  thickness: z.union([z.number().positive(), z.string()]).describe(
    "How far it reaches inwards from the mesh's bounding box: in the mesh's unit, or with its own.",
  ),
  sides: z.array(z.enum(SIDES)).min(1).optional().describe(
    "The sides of the bounding box that have it; unless given, all that are not periodic.",
  ),
  strength: z.number().min(1).max(100).optional().describe(
    "Multiplies its absorption, for waves near a cut-off. Make it as many times thicker.",
  ),
  damp_flat_cells: z.boolean().optional().describe(
    "Keeps it stable on very flat or thin cells, at the price of a shorter step there.",
  ),
});

export type PmlSpec = z.infer<typeof pmlSchema>;
