/** A lumped port as a case gives it. */
import { z } from "zod";
import { rounded } from "../../../../base/display.ts";
import { complex, magnitude } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { lumpedPort } from "../../../../physics/ports/lumped_port.ts";
import { reflectionOf } from "../../../../physics/ports/port.ts";
import { wireNamed } from "../../core/device.ts";
import { direction, groupName } from "../../core/keys.ts";
import { copiesOf, impedanceFactor } from "../../core/mirrors.ts";
import { stretchesOf } from "./mirrored_sheets.ts";
import { checkParallel } from "./parallel_sheets.ts";
import { type PortContext, portKeys, type ReadPort } from "./port_kind.ts";
import { annulus, rectangle, type Shape } from "./sheet_shapes.ts";
import { readWirePort } from "./wire_port.ts";

const USUAL_OHMS = 50;
/** −30 dB. */
const NOTABLE_REFLECTION = 0.03;

const sheetSchema = z.strictObject({
  group: groupName.describe("Its surface group or wire."),
  direction: z.union([direction, z.enum(["radial"])]).optional()
    .describe('From one conductor to the other, or `"radial"` for an annulus. A wire has its own.'),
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

/** The sheets are in parallel, and their coupling is left out. */
function describeInductance(inductance: number, resistance: number, { model, band }: PortContext) {
  const { scales, show } = model;
  if (inductance === 0) return [];
  const written = inductance * (scales.si ? 1e9 * scales.impedance * scales.time : 1);
  const reflection = magnitude(
    reflectionOf(complex(1, 2 * Math.PI * band[1] * inductance / resistance)),
  );
  const effect = reflection > NOTABLE_REFLECTION
    ? `, which alone reflects ${rounded(reflection, 2)} at ${show.frequency(band[1])}`
    : "";
  return [`inductance about ${rounded(written, 2)}${show.unit("nH")}${effect}`];
}

export async function readLumpedPort(spec: LumpedSpec, context: PortContext): Promise<ReadPort> {
  const { model, path, domain, faces } = context;
  const resistance = await readResistance(spec, context);
  for (const [k, { group, direction }] of spec.lumped.entries()) {
    const wire = wireNamed(model, domain, [...path, "lumped", k, "group"], group);
    if (!wire) continue;
    if (spec.lumped.length === 1 && faces[k].length === 0) {
      return readWirePort(wire, { group, direction, resistance }, context);
    }
    const message = "a port on a wire has nothing in parallel. Give the wire a group and a port " +
      "of its own.";
    throw model.refuse([...path, "lumped", k], message);
  }
  const refuseSheet = (k: number) => (why: string) => model.refuse([...path, "lumped", k], why);
  const sheets = spec.lumped.map(({ group, direction }, k) => {
    if (direction) return { group, direction };
    throw refuseSheet(k)(
      'the key "direction" is missing. Lead it from one conductor to the other.',
    );
  });
  const stretches = stretchesOf(sheets, context);
  const meshed = new Map<number, Shape>();
  for (const [k, { direction }] of sheets.entries()) {
    if (faces[k].length === 0) continue;
    const drawn = {
      domain,
      faces: faces[k],
      stretch: stretches[k],
      show: model.show,
      refuse: refuseSheet(k),
    };
    meshed.set(k, direction === "radial" ? annulus(drawn) : rectangle(drawn, direction));
  }
  checkParallel(meshed, context);
  const shapes = [...meshed.values()];
  const [{ length }] = stretches;
  const isHalved = length > 1;
  // Every mirror that does not halve the port puts an image in parallel.
  const inParallel = copiesOf(model.spec) / length;
  const inductance = sum(shapes.map((one) => one.inductance)) / shapes.length ** 2 / inParallel;
  const parts = [
    ...shapes.map(({ description }) => description),
    ...shapes.length < sheets.length ? ["the rest are mirror images"] : [],
    ...describeInductance(inductance, resistance, context),
  ];
  return {
    port: lumpedPort(domain, shapes, resistance / impedanceFactor(model.spec, isHalved)),
    description: `lumped, ${parts.join("; ")}`,
    isHalved,
  };
}
