/** A cavity that refines itself in a moment. */
import type { Scratch } from "./command.ts";

/** Its first mesh holds no wave of the band. */
const GEOMETRY = `SetFactory("OpenCASCADE");
w = 1;
Box(1) = {0, 0, 0, w, 0.8, 0.3};
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeMax = 2;
`;

export const firstMode = (width = 1) => Math.hypot(1 / width, 1 / 0.8) / 2;

export async function refiningCavity(scratch: Scratch, accuracy: unknown = 1e-3) {
  const pulse = { frequency: 0.8, bandwidth: 0.8 };
  return {
    kind: "simulation",
    mesh: { file: await scratch.write("cavity.geo", GEOMETRY) },
    accuracy,
    sources: [{ dipole: [0.39, 0.31, 0.17], direction: [0, 0, 1], pulse }],
    probes: { a: [0.63, 0.52, 0.11] },
    resonances: { between: [0.6, 0.95] },
    time: { end: 20 },
    view: { frames: 0 },
  };
}
