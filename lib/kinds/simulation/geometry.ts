/** The mesh of a simulation, what fills it, and the points in it. */
import { bindDomain } from "../../case/binding.ts";
import { readCaseMesh } from "../../case/mesh_file.ts";
import type { MaterialSpec } from "../../case/shared_schema.ts";
import type { SimulationCase } from "./schema.ts";
import { at, type CaseSource, type KeyPath } from "../../case/source.ts";
import type { Domain, Material } from "../../fem/domain.ts";
import { type Tensor, TENSOR_INDEX } from "../../fem/tensor.ts";
import { symmetricEigen } from "../../linalg/dense.ts";
import { withBoxSides } from "../../mesh/box.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { locatePoints, type Location } from "../../mesh/locate.ts";
import { type Mesh, tetrahedronCount, type Vector3 } from "../../mesh/mesh.ts";
import { formatExtent, meshBox } from "../../mesh/extent.ts";
import { cellVolumes, distance } from "../../mesh/measure.ts";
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
    const { warnings, ...file } = await readCaseMesh(source, ["mesh", "file"], spec.file, {
      curved: spec.curved,
    });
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
  throw source.refuse(
    outside.path,
    `the point (${outside.position.join(", ")}) is outside the mesh, which lies within ` +
      `${
        formatExtent(meshBox(mesh))
      }. Move it into a tetrahedron; positions are in the mesh's unit.`,
  );
}

function largestEigenvalue(tensor: Tensor): number {
  return Math.max(...symmetricEigen(TENSOR_INDEX.map((row) => row.map((at) => tensor[at]))).values);
}

/** √(εμ), for the slowest wave if the material is anisotropic. */
export function refractiveIndex({ epsilon, mu }: Material): number {
  return Math.sqrt(largestEigenvalue(epsilon) * largestEigenvalue(mu));
}

/** For each tetrahedron, the time that a wave takes along its mean edge. */
export function cellCrossingTimes({ mesh, topology, materials, materialOf }: Domain): Float64Array {
  const { points } = mesh;
  const { edges, cellEdges } = topology;
  const lengths = new Float64Array(edges.length / 2)
    .map((_, edge) => distance(points, edges[2 * edge], edges[2 * edge + 1]));
  const indices = materials.map(refractiveIndex);
  return new Float64Array(materialOf.length).map((_, cell) => {
    let sum = 0;
    for (let at = 6 * cell; at < 6 * cell + 6; at++) sum += lengths[cellEdges[at]];
    return sum / 6 * indices[materialOf[cell]];
  });
}

/** For each material, the mean of those times over its volume; 0 if it has none. */
export function edgeCrossingTimes(domain: Domain): number[] {
  const { mesh, materials, materialOf } = domain;
  const cellVolume = cellVolumes(mesh);
  const volumes = new Float64Array(materials.length);
  const sums = new Float64Array(materials.length);
  cellCrossingTimes(domain).forEach((time, cell) => {
    const volume = cellVolume[cell];
    volumes[materialOf[cell]] += volume;
    sums[materialOf[cell]] += volume * time;
  });
  return materials.map((_, i) => volumes[i] && sums[i] / volumes[i]);
}
