/** A lumped port as a case gives it. */
import { z } from "zod";
import { lumpedPort } from "../../../../physics/ports/lumped_port.ts";
import { direction, groupName } from "../../core/keys.ts";
import { type PortContext, portKeys, type ReadPort } from "./port_kind.ts";
import { annulus, rectangle } from "./sheet_shapes.ts";

const USUAL_OHMS = 50;

const sheetSchema = z.strictObject({
  group: groupName.describe("Its surface group."),
  direction: z.union([direction, z.enum(["radial"])])
    .describe('From one conductor to the other, or `"radial"` for an annulus.'),
});

export const lumpedPortSchema = z.strictObject({
  lumped: z.array(sheetSchema).min(1).describe("A lumped port's sheets, in parallel."),
  impedance: z.union([z.number().positive(), z.string()]).optional().describe(
    "Its resistance in Ω, 50 unless given. A dimensionless case needs it, in units of 376.73 Ω.",
  ),
  ...portKeys,
});
type LumpedSpec = z.infer<typeof lumpedPortSchema>;

async function readResistance({ impedance }: LumpedSpec, { model, path }: PortContext) {
  const { read, scales, refuse } = model;
  if (typeof impedance === "string") {
    return await read.positive([...path, "impedance"], impedance, "resistance");
  }
  if (impedance !== undefined || scales.si) {
    return read.plain(impedance ?? USUAL_OHMS, "resistance");
  }
  throw refuse(
    path,
    'the mesh has no unit, so the port needs an "impedance", as a multiple of that of vacuum: ' +
      '50 Ω is 0.1327. Add one, or give the mesh a "unit".',
  );
}

export async function readLumpedPort(spec: LumpedSpec, context: PortContext): Promise<ReadPort> {
  const { model, path, domain, faces } = context;
  const shapes = spec.lumped.map(({ direction }, k) => {
    const refuse = (message: string) => model.refuse([...path, "lumped", k], message);
    const drawn = { domain, faces: faces[k], show: model.show, refuse };
    return direction === "radial" ? annulus(drawn) : rectangle(drawn, direction);
  });
  return {
    port: lumpedPort(domain, shapes, await readResistance(spec, context)),
    description: `lumped, ${shapes.map(({ description }) => description).join("; ")}`,
  };
}
