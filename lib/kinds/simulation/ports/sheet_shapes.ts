/** Says why a lumped port's sheet is no rectangle or annulus. */
import type { Domain } from "../../../fem/domain.ts";
import type { ShapeFault } from "../../../physics/ports/sheet_shapes.ts";
import { rounded, showPoint } from "../advice/wording.ts";

const JOIN = "Let it reach from one conductor to the other, and join it to them with " +
  'BooleanFragments. A conductor must be named under "boundaries" or "materials".';

const noAnnulus = (cause: string) =>
  `a "radial" port must be an annulus between two conductors, but ${cause}. For a rectangle ` +
  "give the direction as [x, y, z], and for a cable of another shape use a wave port.";

export function describeShapeFault(domain: Domain, found: ShapeFault): string {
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
