/** The key `view`. */
import { z } from "zod";

export const USUAL_FRAMES = 48;

const positions = (axis: string) =>
  z.array(z.number()).max(4).optional().describe(
    `The slices' ${axis}.`,
  );

export const viewKey = z.strictObject({
  x: positions("x"),
  y: positions("y"),
  z: positions("z"),
  frames: z.int().min(0).max(200).optional().describe(
    `The most frames stored: ${USUAL_FRAMES} unless given. With 0 the run ` +
      "stores no shapes of resonances either.",
  ),
}).optional().describe(
  "The slices of the field in the [report](results.md#slices). One across each axis unless given.",
);
