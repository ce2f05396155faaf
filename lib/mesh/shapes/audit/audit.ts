/** Holds a mesh against the shapes that it was made of, so that no group is wrong in silence. */
import type { Mesh } from "../../mesh.ts";
import type { Scene, ShapeError } from "../shapes.ts";
import { auditSheets } from "./sheets.ts";
import { siteOf } from "./site.ts";
import { auditVolumes } from "./volumes.ts";
import { auditWires } from "./wires.ts";

/** Returns the mesh with its groups' own names, and its wires' directions and radii. */
export function auditMesh(scene: Scene, mesh: Mesh): { mesh: Mesh; warnings: ShapeError[] } {
  const site = siteOf(scene, mesh);
  auditSheets(site, auditVolumes(site));
  const curves = auditWires(site);
  const names = new Map([...site.tags].map(([name, tag]) => [tag, name]));
  const groups = mesh.groups.map((one) => ({ ...one, name: names.get(one.tag) ?? one.name }));
  return { mesh: { ...mesh, groups, curves }, warnings: site.warnings };
}
