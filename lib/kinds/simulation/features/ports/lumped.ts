/** A lumped port as a case gives it, and why its sheet may be no rectangle or annulus. */
import { z } from "zod";
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { lumpedPort } from "../../../../physics/ports/lumped_port.ts";
import {
  annulus,
  rectangle,
  type Shape,
  type ShapeFault,
} from "../../../../physics/ports/sheet_shapes.ts";
import { direction, groupName } from "../../core/keys.ts";
import type { Reader } from "../../core/reader.ts";
import { showPoint } from "../../core/wording.ts";
import { type PortContext, portKeys, type PortKind } from "./port_kind.ts";

const USUAL_OHMS = 50;

const sheetSchema = z.strictObject({
  group: groupName.describe("Its surface group."),
  direction: z.union([direction, z.enum(["radial"])])
    .describe('From one conductor to the other, or `"radial"` for an annulus.'),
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

const JOIN = "Let it reach from one conductor to the other, and join it to them with " +
  'BooleanFragments. A conductor must be named under "boundaries" or "materials".';

const noAnnulus = (cause: string) =>
  `a "radial" port must be an annulus between two conductors, but ${cause}. For a rectangle ` +
  "give the direction as [x, y, z], and for a cable of another shape use a wave port.";

function describeShapeFault(domain: Domain, found: ShapeFault): string {
  const where = "point" in found ? showPoint(domain, found.point) : "";
  const shorted = (mend: string) =>
    `a conductor runs along the port's direction at ${where}, and shorts it. ${mend} The ` +
    'boundary is "pec" wherever the case does not say otherwise.';
  switch (found.fault) {
    case "tilted": {
      const degrees = rounded(found.angle / Math.PI * 180);
      const normal = found.normal.map((x) => rounded(Math.round(1e3 * x) / 1e3)).join(", ");
      return `the direction points out of the port's plane, by ${degrees}° at ${where}, where the ` +
        `normal is (${normal}). Give the direction in the sheet that leads from one conductor to ` +
        "the other.";
    }
    case "no rectangle":
      return "the port is no rectangle with two sides along its direction: its outline at " +
        `${where} is neither such a side nor an end. Check the direction. Give each of several ` +
        'rectangles a group of its own, and an annulus "radial".';
    case "shorted rectangle":
      return shorted(
        'Turn the direction so that it leads from one conductor to the other, or make that face "pmc".',
      );
    case "loose ends": {
      const near = found.points.map((point) => showPoint(domain, point)).join(" and ");
      const ends = found.points.length > 1 ? "ends" : "end";
      return `the port touches no conductor at its ${ends} near ${near}. ${JOIN}`;
    }
    case "bent":
      return `a "radial" port must be a flat annulus, and this one bends at ${where}. Keep only ` +
        "the cable's cross-section in its group.";
    case "contacts":
      if (found.count === 0) return `the port touches no conductor. ${JOIN}`;
      return noAnnulus(`its outline touches ${found.count === 1 ? "only one" : found.count}`);
    case "no annulus":
      return noAnnulus(`its outline at ${where} lies on neither of two circles about one centre`);
    case "shorted annulus":
      return shorted('Make a plane of symmetry "pmc".');
  }
}

function describeShape({ show }: Reader, shape: Shape): string {
  const shown = (length: number) => show.length(length);
  if ("length" in shape) return `${shown(shape.length)} long and ${shown(shape.width)} wide`;
  const degrees = rounded(shape.angle / Math.PI * 180);
  const sector = degrees < 360 ? `, over ${degrees}°` : "";
  return `radii ${shape.radii.map(shown).join(" and ")}${sector}`;
}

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

export const lumped: PortKind<LumpedSpec> = {
  groups: (spec) => spec.lumped.map(({ group }, k) => ({ group, path: ["lumped", k, "group"] })),
  async read(spec, context) {
    const { model, path, domain, faces } = context;
    const shapes = [];
    for (const [k, { direction }] of spec.lumped.entries()) {
      const shape = direction === "radial"
        ? annulus(domain, faces[k])
        : rectangle(domain, faces[k], direction);
      if ("fault" in shape) {
        throw model.refuse([...path, "lumped", k], describeShapeFault(domain, shape));
      }
      shapes.push(shape);
    }
    const resistance = await readResistance(spec, context);
    return {
      port: lumpedPort(domain, shapes.map(({ sheet }) => sheet), resistance),
      description: `lumped, ${shapes.map((shape) => describeShape(model, shape)).join("; ")}`,
    };
  },
};
