/** A lumped port as a case gives it. */
import { z } from "zod";
import { tripleSchema } from "../../../case/shared_schema.ts";
import { lumpedPort } from "../../../physics/ports/lumped_port.ts";
import { annulus, rectangle, type Shape } from "../../../physics/ports/sheet_shapes.ts";
import { rounded, showLength } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";
import { type PortContext, portKeys, type PortKind } from "./port_kind.ts";
import { describeShapeFault } from "./sheet_shapes.ts";

const USUAL_OHMS = 50;

const sheetSchema = z.strictObject({
  group: z.union([z.string(), z.int()]).describe("Its surface group."),
  direction: z.union([
    tripleSchema.refine(
      (vector) => vector.some(Boolean),
      "the direction is zero. Give it a length.",
    ),
    z.enum(["radial"]),
  ]).describe('From one conductor to the other, or `"radial"` for an annulus.'),
});

export const lumpedPortSchema = z.strictObject({
  lumped: z.array(sheetSchema).min(1).describe(
    "A lumped port's sheets, in parallel.",
  ),
  impedance: z.union([z.number().positive(), z.string()]).optional().describe(
    "Its resistance in Ω, 50 unless given. A dimensionless case needs it, in units of 376.73 Ω.",
  ),
  ...portKeys,
});
type LumpedSpec = z.infer<typeof lumpedPortSchema>;

function describeShape(read: CaseReader, shape: Shape): string {
  const shown = (length: number) => showLength(read, length);
  if ("length" in shape) return `${shown(shape.length)} long and ${shown(shape.width)} wide`;
  const degrees = rounded(shape.angle / Math.PI * 180);
  const sector = degrees < 360 ? `, over ${degrees}°` : "";
  return `radii ${shape.radii.map(shown).join(" and ")}${sector}`;
}

/** In the case's units. */
async function readResistance({ impedance }: LumpedSpec, { read, path }: PortContext) {
  if (typeof impedance === "string") {
    return await read.positive([...path, "impedance"], impedance, "resistance");
  }
  if (impedance !== undefined || read.scales.si) return impedance ?? USUAL_OHMS;
  throw read.source.refuse(
    path,
    'the mesh has no unit, so the port needs an "impedance", as a multiple of that of vacuum: ' +
      '50 Ω is 0.1327. Add one, or give the mesh a "unit".',
  );
}

export const lumped: PortKind<LumpedSpec> = {
  groups: (spec) => spec.lumped.map(({ group }, k) => ({ group, path: ["lumped", k, "group"] })),
  async read(spec, context) {
    const { read, path, domain, faces } = context;
    const shapes = [];
    for (const [k, { direction }] of spec.lumped.entries()) {
      const shape = direction === "radial"
        ? annulus(domain, faces[k])
        : rectangle(domain, faces[k], direction);
      if ("fault" in shape) {
        throw read.source.refuse([...path, "lumped", k], describeShapeFault(domain, shape));
      }
      shapes.push(shape);
    }
    const resistance = await readResistance(spec, context) / read.scales.impedance;
    return {
      port: lumpedPort(domain, shapes.map(({ sheet }) => sheet), resistance),
      description: `lumped, ${shapes.map((shape) => describeShape(read, shape)).join("; ")}`,
      warnings: [],
    };
  },
};
