/** The key `view`. */
import { z } from "zod";

export const USUAL_FRAMES = 48;

const positions = (axis: string) =>
  z.array(z.number()).max(4).optional().describe(
    `The values of ${axis} at which the field is sliced, in the mesh's unit.`,
  );

export const viewKey = z.strictObject({
  x: positions("x"),
  y: positions("y"),
  z: positions("z"),
  frames: z.int().min(0).max(200).optional().describe(
    `The most times at which the slices are stored: ${USUAL_FRAMES} unless given. With 0 the run ` +
      "samples nothing for the report, so resonances have no shapes either.",
  ),
}).optional().describe(
  "The slices of the field in the [report](report.md#slices). Unless a plane is given, there is one across each axis.",
);
