/** The ways in which a simulation names its mesh. */
import { z } from "zod";
import { storedName } from "../../../case/mesh_file.ts";
import { shapeKeys } from "../../../case/shapes/schema.ts";
import { curvedSchema, meshFileKeys } from "../../../case/shared_schema.ts";

const length = z.number().positive();
const unit = z.string().optional()
  .describe('The unit of the coordinates, as `"mm"`. Without it the case is dimensionless.');

const ofFile = z.strictObject({ ...meshFileKeys, unit, curved: curvedSchema });
const frequency = z.union([z.string(), z.number()]);
const mirror = (axis: string) =>
  z.enum(["pec", "pmc"]).optional().describe(`The wall at ${axis} = 0.`);
const ofShapes = z.strictObject({
  ...shapeKeys,
  open: z.union([z.boolean(), length]).optional()
    .describe("Adds air and a matched layer. A number is the room before the layer."),
  mirrors: z.strictObject({ x: mirror("x"), y: mirror("y"), z: mirror("z") }).optional()
    .describe("Planes of symmetry. Results stay the whole device's."),
  band: z.tuple([frequency, frequency]).optional()
    .describe("The band that sets the sizes and the room; the case's unless given."),
  unit,
  curved: curvedSchema,
});

export type MeshOfShapes = z.infer<typeof ofShapes> & { file?: undefined };
export type MeshOfGmsh = z.infer<typeof ofFile> | MeshOfShapes;

export const meshSchema = z.union([
  ofFile,
  ofShapes as z.ZodType<MeshOfShapes>,
  z.strictObject({
    box: z.tuple([length, length, length])
      .describe("The sides of a box from the origin, with faces `xmin`, `xmax`, ..., `zmax`."),
    cells: z.int().min(1).describe("Divisions along each side."),
    unit,
  }),
]).describe("A Gmsh file, shapes, or a built-in box.");
type MeshSpec = z.infer<typeof meshSchema>;

/** What a result calls its mesh among its inputs. */
export function nameOfMesh(mesh: MeshOfGmsh): string {
  return "shapes" in mesh ? "mesh.shapes" : storedName(mesh.file);
}

/** The key as results store it: without an absolute path. */
export function storedMesh(mesh: MeshSpec): MeshSpec {
  if ("box" in mesh) return mesh;
  if (!("shapes" in mesh)) return { ...mesh, file: storedName(mesh.file) };
  const shapes = mesh.shapes.map((one) => one.file ? { ...one, file: storedName(one.file) } : one);
  return { ...mesh, shapes };
}
