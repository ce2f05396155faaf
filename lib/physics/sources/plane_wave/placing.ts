/** Puts a plane wave into a domain, or finds why it cannot be right there. */
import type { Domain } from "../../../fem/domain.ts";
import { vertexPoint } from "../../../fem/simplices.ts";
import { dot } from "../../../linalg/dense.ts";
import { meshBox } from "../../../mesh/extent.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { shiftOf } from "../../../mesh/periodic/periodicity.ts";
import { type BackgroundFault, backgroundOf, openSpaceOf } from "../../open_space/open_space.ts";
import { type Scatterer, scatterersOf } from "./bodies.ts";
import { totalRegion } from "./total_region.ts";
import type { GivenWave, IncidentWave } from "./wave.ts";

export type WaveFault =
  | BackgroundFault
  | { fault: "oblique"; period: Vector3 }
  | { fault: "body in open space"; body: Scatterer; point: Vector3 }
  | { fault: "no room" };

/** The cosine within which the direction is perpendicular to a period. */
const NORMAL_INCIDENCE = 1e-5;

/** A period along which the wave's phase changes, if there is one. */
function obliquePeriod({ mesh, topology, periodic }: Domain, { direction }: GivenWave) {
  if (!periodic) return undefined;
  return [...periodic.twinOf.keys()].filter((face) => periodic.twinOf[face] > face)
    .map((face) => shiftOf(mesh, topology, periodic, face))
    .find((shift) => Math.abs(dot(shift, direction)) > NORMAL_INCIDENCE * Math.hypot(...shift));
}

export function placeWave(domain: Domain, given: GivenWave): IncidentWave | WaveFault {
  const period = obliquePeriod(domain, given);
  if (period) return { fault: "oblique", period };
  const open = openSpaceOf(domain);
  const background = backgroundOf(domain, open);
  if (typeof background !== "number") return background;
  const isOnBody = new Uint8Array(open.isOpen.length);
  for (const body of scatterersOf(domain, open, background, given)) {
    for (const vertex of body.vertices) {
      isOnBody[vertex] = 1;
      if (!open.isOpen[vertex]) continue;
      return { fault: "body in open space", body, point: vertexPoint(domain, vertex) };
    }
  }
  const isTotal = totalRegion(domain, open, isOnBody);
  if (!isTotal.includes(1)) return { fault: "no room" };
  const { epsilon: [epsilon], mu: [permeability] } = domain.materials[background];
  const { min, max } = meshBox(domain.mesh);
  const [x, y, z] = given.direction.map((part, axis) => part >= 0 ? min[axis] : max[axis]);
  const index = Math.sqrt(epsilon * permeability);
  return { ...given, index, permeability, origin: [x, y, z], isTotal };
}
