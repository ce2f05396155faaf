/** The mesh of a case's scene. Its refusals and warnings point at the shapes in the case. */
import { InputError } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { withoutCurvature } from "../../mesh/curvature.ts";
import { type Box, meshBox } from "../../mesh/extent.ts";
import type { ReadOptions } from "../../mesh/gmsh/read.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Made } from "../../mesh/meshing/make_mesh.ts";
import { watcher } from "../../mesh/meshing/watcher.ts";
import { auditMesh } from "../../mesh/shapes/audit/audit.ts";
import { checkScene } from "../../mesh/shapes/check_scene.ts";
import {
  makeScene,
  refuseHugeScene,
  SCENE_NAME,
  type SceneOptions,
} from "../../mesh/shapes/make_scene.ts";
import { type Scene, type Shape, ShapeError } from "../../mesh/shapes/shapes.ts";
import { type FileSolid, fileSolid } from "../../mesh/shapes/symmetry/file_solid.ts";
import { type MeshFile, readMadeMesh, sharedMesh } from "../mesh_file.ts";
import type { CaseSource, KeyPath } from "../source.ts";

export interface SceneMeshOptions extends SceneOptions, ReadOptions {
  /** A .msh file that was made of the scene earlier, in place of a new one. */
  kept?: Uint8Array;
}

/** Where a case has the shape that is at fault. */
export function placeOfFault(error: InputError): KeyPath {
  const isDrawn = error instanceof ShapeError && error.origin >= 0;
  return ["mesh", "shapes", ...isDrawn ? [error.origin] : []];
}

/** Does some work on a scene, and places its refusal at the shape that is at fault. */
export async function atShapes<T>(source: CaseSource, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw Object.assign(source.refuse(placeOfFault(error), error.message), { cause: error });
  }
}

/** The reader's advice is for those who have a script. */
function withoutScriptAdvice(warning: string): string[] {
  if (/have no elements and were left out/.test(warning)) return [];
  return [
    warning.replace(/, line \d+:/, ":").replace(
      /Set Mesh\..*/,
      'Give the shape there a smaller "size".',
    ),
  ];
}

/** Only a mesh shows the form of files. Each file's group is named by its origin. */
function meshOfFiles(source: CaseSource, files: Shape[]): Promise<Mesh> {
  return atShapes(source, async () => {
    const shapes = files.map((shape) => ({ ...shape, group: `${shape.origin}`, size: undefined }));
    const { bytes } = await sharedMesh(() => makeScene({ shapes }));
    return readMadeMesh(bytes, SCENE_NAME, {}).mesh;
  });
}

/** The box round the solids of files. */
export async function extentOfFiles(source: CaseSource, files: Shape[]): Promise<Box> {
  return meshBox(await meshOfFiles(source, files));
}

/** Those of the files among some shapes, by their origins. */
export async function solidsOfFiles(source: CaseSource, shapes: Shape[]) {
  const files = shapes.filter(({ type }) => type === "model");
  if (files.length === 0) return new Map<number, FileSolid>();
  const mesh = await meshOfFiles(source, files);
  const volumes = mesh.groups.filter(({ dimension }) => dimension === 3);
  return new Map(volumes.map(({ name, members }) => [Number(name), fileSolid(mesh, members)]));
}

/** Checks the scene, meshes it, and holds the mesh against it. */
export function meshScene(
  source: CaseSource,
  scene: Scene,
  { kept, curved, ...options }: SceneMeshOptions = {},
): Promise<Required<MeshFile>> {
  return atShapes(source, async () => {
    refuseHugeScene(scene, options.checkSize);
    const doubts = checkScene(scene);
    const { bytes, warnings: ofGmsh }: Made = kept
      ? { bytes: kept, warnings: [] }
      : await sharedMesh(() => makeScene(scene, options));
    const read = readMadeMesh(bytes, SCENE_NAME, {});
    const { mesh, warnings: ofAudit } = auditMesh(scene, read.mesh);
    const warnings = [
      ...[...doubts, ...ofAudit].map(({ origin, message }) => `mesh.shapes[${origin}]: ${message}`),
      ...[...ofGmsh, ...read.warnings].flatMap(withoutScriptAdvice),
    ];
    warnings.forEach((warning) => watcher().onWarning?.(warning, warning));
    const used = curved === false ? withoutCurvature(mesh) : mesh;
    return { mesh: used, warnings, bytes, hash: sha256(bytes) };
  });
}
