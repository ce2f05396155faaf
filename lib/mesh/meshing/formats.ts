/** The files that go through Gmsh, told by their names alone. */
import { extname } from "node:path";

export interface Format {
  /** A script is run, a solid model is meshed, and a mesh is only converted. */
  content: "script" | "solid" | "mesh";
  /** The extension by which Gmsh chooses its reader. It would run a file of any other as a script. */
  extension: string;
}

const FORMATS: (Format & { others?: string[] })[] = [
  { content: "script", extension: ".geo" },
  { content: "solid", extension: ".step", others: [".stp"] },
  { content: "solid", extension: ".brep" },
  { content: "mesh", extension: ".unv" },
  { content: "mesh", extension: ".bdf", others: [".nas"] },
  { content: "mesh", extension: ".mesh" },
  { content: "mesh", extension: ".med" },
  { content: "mesh", extension: ".vtk" },
];

/** Nothing for a file that tetwave reads by itself. A compressed script counts as no script. */
export function formatOf(path: string): Format | undefined {
  const name = path.toLowerCase();
  const own = extname(name.replace(/(?<!\.geo)\.gz$/, ""));
  return FORMATS.find(({ extension, others }) => extension === own || others?.includes(own));
}
