/** Reads the surfaces whose power is wanted. */
import { facesOf, groupMembers } from "../../../case/binding.ts";
import { orientSurface, type SurfaceFault } from "../../../physics/radiation/surface_sides.ts";
import type { OrientedSurface } from "../../../physics/radiation/surface_power.ts";
import { showPoint } from "../advice/wording.ts";
import type { Setting } from "./setting.ts";

export interface PowerSurface extends OrientedSurface {
  name: string;
}

const FAULTS: Record<SurfaceFault["fault"], (name: string, where: string) => string> = {
  "in layer": (name, where) =>
    `"${name}" reaches into the matched layer at ${where}, where E × H is no power. Keep it out ` +
    "of the layer.",
  "two-sided": (name) =>
    `"${name}" holds a port or a sheet inside the mesh, so the power differs between its two ` +
    "sides. Choose a surface beside it or around it.",
  "edge on": (name, where) =>
    `at ${where} the surface "${name}" lies along the direction. Give one that crosses all of ` +
    "it, or none for a closed surface.",
  "no outside": (name) =>
    `"${name}" encloses nothing, so it has no outside. Give it the "direction" in which power ` +
    "counts as positive.",
};

export function readSurfaces({ spec, source, domain, sources }: Setting): PowerSurface[] {
  const { mesh, topology } = domain;
  const listed = spec.phasors?.power ?? [];
  return listed.map(({ group, direction }, i) => {
    const path = ["phasors", "power", i];
    const name = String(group);
    const refuse = (message: string) => source.refuse(path, message);
    if (listed.findIndex((other) => String(other.group) === name) < i) {
      throw refuse(`"${name}" is listed twice. Keep one.`);
    }
    const faces = facesOf(mesh, topology, groupMembers(source, [...path, "group"], mesh, 2, name));
    if (faces.length === 0) throw refuse(`"${name}" lies inside a "pec" volume. Remove it.`);
    const surface = orientSurface(domain, sources, faces, direction);
    if (!("fault" in surface)) return { name, ...surface };
    throw refuse(FAULTS[surface.fault](name, showPoint(domain, surface.point)));
  });
}
