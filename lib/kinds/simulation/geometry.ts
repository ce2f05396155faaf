/** The mesh of a simulation, what fills it, and the points in it. */
import { bindDomain } from "../../case/binding.ts";
import { readCaseMesh } from "../../case/mesh_file.ts";
import type { MaterialSpec } from "../../case/shared_schema.ts";
import type { SimulationCase } from "./schema.ts";
import { at, type CaseSource, type KeyPath } from "../../case/source.ts";
import type { Domain } from "../../fem/domain.ts";
import { meanValue } from "../../fem/tensor.ts";
import { withBoxSides } from "../../mesh/box.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { locatePoints, type Location } from "../../mesh/locate.ts";
import { jacobian, type Mesh, tetrahedronCount, type Vector3 } from "../../mesh/mesh.ts";
import { boundingBox, distance } from "../../mesh/summary.ts";
import { checkMemory } from "../../solver/memory_check.ts";
import type { CaseReader } from "./reading.ts";

/** A mesh, with the name and the hash of its file if it has one. */
export async function loadMesh(
  { mesh: spec }: SimulationCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<{ mesh: Mesh; name?: string; hash?: string }> {
  const fit = (key: string, what: string, tetrahedra: number) =>
    at(source, ["mesh", key], () => checkMemory(what, tetrahedra, "simulation"));
  if ("file" in spec) {
    const { warnings, ...file } = await readCaseMesh(source, ["mesh", "file"], spec.file);
    warnings.forEach((warning) => warn(warning));
    await fit("file", spec.file, tetrahedronCount(file.mesh));
    return file;
  }
  await fit("cells", "the box", 6 * spec.cells ** 3);
  const cube = cubeMesh("regular", spec.cells);
  const points = cube.points.map((coordinate, i) => coordinate * spec.box[i % 3]);
  return { mesh: withBoxSides({ ...cube, points }) };
}

export async function fillMesh(
  spec: SimulationCase,
  read: CaseReader,
  mesh: Mesh,
): Promise<Domain> {
  const materials: Record<string, MaterialSpec> = {};
  for (const [key, { sigma, ...rest }] of Object.entries(spec.materials)) {
    const value = typeof sigma === "number"
      ? sigma
      : await read.atLeastZero(["materials", key, "sigma"], sigma, "conductivity");
    materials[key] = { ...rest, sigma: value };
  }
  const options = { rest: "pec", sigmaScale: 1 / read.scales.conductivity } as const;
  return bindDomain(read.source, mesh, { materials, boundaries: spec.boundaries }, options);
}

/** Locates the points of a case, and refuses the first that is outside the mesh. */
export function placePoints(
  source: CaseSource,
  mesh: Mesh,
  points: readonly { path: KeyPath; position: Vector3 }[],
): Location[][] {
  const locations = locatePoints(mesh, points.map(({ position }) => position));
  const outside = points.find((_, i) => locations[i].length === 0);
  if (!outside) return locations;
  const { min, max } = boundingBox(mesh.points);
  const short = (x: number) => Number(x.toPrecision(6));
  const extent = [..."xyz"].map((axis, i) => `${axis} = ${short(min[i])} to ${short(max[i])}`);
  throw source.refuse(
    outside.path,
    `the point (${outside.position.join(", ")}) is outside the mesh, which lies within ` +
      `${extent.join(", ")}. Move it into a tetrahedron; positions are in the mesh's unit.`,
  );
}

/**
 * For each material, the time that a wave takes along an edge, as a mean over its volume. The
 * largest decides which frequencies the mesh resolves.
 */
export function edgeCrossingTimes({ mesh, topology, materials, materialOf }: Domain): number[] {
  const { edges, cellEdges } = topology;
  const j = new Float64Array(9);
  const volumes = new Float64Array(materials.length);
  const lengths = new Float64Array(materials.length);
  for (let cell = 0; cell < materialOf.length; cell++) {
    const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
    volumes[materialOf[cell]] += volume;
    for (let at = 6 * cell; at < 6 * cell + 6; at++) {
      const length = distance(mesh.points, edges[2 * cellEdges[at]], edges[2 * cellEdges[at] + 1]);
      lengths[materialOf[cell]] += volume * length / 6;
    }
  }
  return materials.map(({ epsilon, mu }, i) =>
    volumes[i] && lengths[i] / volumes[i] * Math.sqrt(meanValue(epsilon) * meanValue(mu))
  );
}
