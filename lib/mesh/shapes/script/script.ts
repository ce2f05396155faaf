/** The Gmsh script of a scene. Of the user's text it has only harmless copies of groups' names. */
import type { Model, Scene } from "../shapes.ts";
import { drawShapes } from "./drawing.ts";
import { makeGroups } from "./groups.ts";
import { findPieces } from "./pieces.ts";
import { planScript } from "./plan.ts";
import { setSizes } from "./sizes.ts";

const ONLY_PIECES =
  `// The shapes as they were drawn, and whatever is outside every volume, are not meshed.
// Gmsh would give a drawn volume the cells of a piece with the same faces, so that one must go.
Delete{ Volume{cut()}; }
SyncModel;
Hide{:}
Recursive Show{ Volume{volumes()}; }
Mesh.MeshOnlyVisible = 1;`;

/** The script, and the files that it expects beside it. */
export function writeScript(scene: Scene): { text: string; files: Model["file"][] } {
  const plan = planScript(scene);
  const scaling = plan.scale === 1 ? "" : `
// Lengths are ${plan.lengths(1)} times those of the mesh, to suit OpenCASCADE's tolerance.
Mesh.ScalingFactor = 1 / ${plan.lengths(1)};`;
  const start =
    `// Written by tetwave. Each list drawn_N() holds shapes of one group, and a later list wins where
// they overlap. won_N() holds the pieces that it keeps.
SetFactory("OpenCASCADE");
Geometry.OldNewReg = 0;${scaling}`;
  const parts = [drawShapes, findPieces, makeGroups, setSizes].flatMap((write) => write(plan));
  const files = scene.shapes.flatMap((shape) => shape.type === "model" ? [shape.file] : []);
  return { text: [start, ...parts, ONLY_PIECES].join("\n\n") + "\n", files: [...new Set(files)] };
}
