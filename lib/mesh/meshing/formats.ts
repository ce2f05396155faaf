/** The files that go through Gmsh, told by their names. */
import { extname } from "node:path";
import { decodeText } from "../../base/text.ts";
import { readUnpacked } from "./unpack.ts";

export interface Format {
  /** A script is run, a solid model is meshed, and a mesh is only converted. */
  content: "script" | "solid" | "mesh";
  /** The extension by which Gmsh chooses its reader. It would run a file of any other as a script. */
  extension: string;
  /** Whether Gmsh reads its groups as bare entities, which must be made into groups. */
  hasEntities?: boolean;
  /** For a message. */
  what: string;
  /** Stands near the start of such a file. */
  mark?: RegExp;
  /** Shows that the file is whole. */
  lastLine?: string;
  /** The file is text unless this says otherwise. */
  isBinary?(head: string): boolean;
}

const FORMATS: (Format & { others?: string[] })[] = [
  { content: "script", what: "a Gmsh script", extension: ".geo" },
  {
    content: "solid",
    what: "a STEP file",
    extension: ".step",
    others: [".stp"],
    mark: /ISO-10303-21/i,
  },
  { content: "solid", what: "a BREP file", extension: ".brep", mark: /CASCADE Topology/ },
  {
    content: "mesh",
    what: "an I-DEAS universal file",
    extension: ".unv",
    mark: /^ +-1\s+\d+\s/m,
    lastLine: "-1",
  },
  {
    content: "mesh",
    what: "a Nastran file",
    extension: ".bdf",
    others: [".nas"],
    mark: /^(BEGIN BULK|CEND|GRID\b)/im,
    lastLine: "ENDDATA",
    hasEntities: true,
  },
  {
    content: "mesh",
    what: "a Medit mesh",
    extension: ".mesh",
    mark: /^\s*MeshVersionFormatted/,
    lastLine: "End",
    hasEntities: true,
  },
  { content: "mesh", what: "a MED file", extension: ".med", mark: /^.HDF/s, isBinary: () => true },
  {
    content: "mesh",
    what: "a legacy VTK file",
    extension: ".vtk",
    // Gmsh crashes on version 5.
    mark: /^# vtk DataFile Version [1-4]/,
    isBinary: (head) => /^BINARY/m.test(head),
  },
];

const HEAD_BYTES = 65_536;

/** Other sections and comments may come first, but a script could only be quoting the line. */
function isGmshMesh(bytes: Uint8Array, { content }: Format): boolean {
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  return /^[ \t]*\$MeshFormat\s+\d/im.test(head) && (content !== "script" || /^\s*\$/.test(head));
}

/**
 * Nothing for a file that tetwave reads by itself, as it does a Gmsh mesh of any name. A compressed
 * script counts as no script.
 */
export async function formatOf(path: string): Promise<Format | undefined> {
  const name = path.toLowerCase();
  const own = extname(name.replace(/(?<!\.geo)\.gz$/, ""));
  const format = FORMATS.find(({ extension, others }) =>
    extension === own || others?.includes(own)
  );
  // The reader of that format says why a file cannot be read.
  const bytes = format && await readUnpacked(path).catch(() => undefined);
  return bytes && isGmshMesh(bytes, format) ? undefined : format;
}
