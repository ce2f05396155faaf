/** The ways in which a simulation names its mesh. */
import { z } from "zod";
import { curvedSchema, meshFileKeys } from "../../../case/shared_schema.ts";

const length = z.number().positive();
const unit = z.string().optional()
  .describe('The unit of the coordinates, as `"mm"`. Without it the case is dimensionless.');

export const meshSchema = z.union([
  z.strictObject({ ...meshFileKeys, unit, curved: curvedSchema }),
  z.strictObject({
    box: z.tuple([length, length, length])
      .describe("The sides of a box from the origin, with faces `xmin`, `xmax`, ..., `zmax`."),
    cells: z.int().min(1).describe("Divisions along each side."),
    unit,
  }),
]).describe("A Gmsh file, or a built-in box.");
