/** Tells what a file is that is no Gmsh mesh, and how to get one from it. */
import { decodeText } from "../../base/text.ts";

const HEAD_BYTES = 4096;

const withMeshio = (format: string) =>
  `Convert it: meshio convert --input-format ${format} --output-format gmsh22 FILE NEW.msh`;
/** On the way to Medit's format meshio keeps one number for each cell, which becomes its group. */
const withGroups = (format: string, flags = "") =>
  `Convert it: meshio convert --input-format ${format} ${flags}FILE NEW.mesh`;
const rename = (extension: string) => `Name it FILE.${extension}, and it is read through Gmsh.`;
const EXPORT = "Export it in Gmsh's format from the program that wrote it.";

/** How each format starts, what it is, and the mend. The first match counts. */
const FORMATS: [start: RegExp, what: string, mend: string][] = [
  [
    /^\s*\(\d+\s+["(\d]/,
    "an ANSYS Fluent mesh",
    `${withMeshio("ansys")}. meshio writes that format to a .msh file unless it is given ` +
    'file_format="gmsh22".',
  ],
  [/^# vtk DataFile Version [1-4]/, "a legacy VTK file", rename("vtk")],
  [/^# vtk DataFile/i, "a VTK file of version 5", withMeshio("vtk")],
  [/<VTKFile/, "a VTK XML file", withGroups("vtu")],
  [/<Xdmf/, "an XDMF file", withGroups("xdmf")],
  [/<dolfin/, "a DOLFIN XML mesh", withMeshio("dolfin-xml")],
  [/^\s*MeshVersionFormatted/m, "a Medit mesh", rename("mesh")],
  [/^\*(heading|node)\b/im, "an Abaqus input file", withGroups("abaqus", "--sets-to-int-data ")],
  [/^(BEGIN BULK|GRID[ ,*])/m, "a Nastran file", rename("bdf")],
  [/^\s+-1\s+(151|164|2411)\s/, "an I-DEAS universal file", rename("unv")],
  [/^mesh3d\s/m, "a Netgen mesh", withGroups("netgen")],
  [/^\s*MESH\b.*\bdimension\b.*\bElemType\b/im, "a GiD mesh", EXPORT],
  [
    /^\s*(\/PREP7|\/COM,ANSYS|NBLOCK,)/im,
    "an ANSYS Mechanical file",
    "Export it as Nastran, to FILE.bdf.",
  ],
  [/^MFEM /, "an MFEM mesh", EXPORT],
  [/^# Created by COMSOL/, "a COMSOL mesh", "Export it from COMSOL as Nastran, to FILE.nas."],
  [
    /^.{1,3}HDF\r\n/s,
    "an HDF5 file, as MED, Exodus and CGNS meshes are",
    `If it is MED: ${rename("med")} If it is Exodus: ${withMeshio("exodus")}`,
  ],
  [/^CDF/, "an Exodus mesh", withMeshio("exodus")],
  [/^\s*solid\b[^]*\bfacet\b/, "an STL surface", "Make a volume of it in Gmsh, and mesh that."],
  [/^ISO-10303-21/, "a STEP geometry", rename("step")],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the mesh itself: git lfs pull"],
  [/^\s*<(!doctype html|html)/i, "a web page", "Download the raw file."],
  [/^\s*(SetFactory|Point|Box|Merge)\s*[("]/m, "a Gmsh geometry", rename("geo")],
];

const ARCHIVES = [[0x1f, 0x8b], [0x50, 0x4b, 3, 4], [0xfd, 0x37, 0x7a], [0x28, 0xb5, 0x2f, 0xfd]];

/** What a file is by its first bytes, and how to get a mesh from it. */
export function nameOtherFormat(bytes: Uint8Array): { what: string; mend: string } | undefined {
  if (ARCHIVES.some((magic) => magic.every((byte, i) => bytes[i] === byte))) {
    return { what: "a compressed file", mend: "Unpack it first." };
  }
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  const known = FORMATS.find(([start]) => start.test(head));
  return known && { what: known[1], mend: known[2] };
}

/** The refusal of a file that has no `$MeshFormat`, without its name. */
export function describeOtherFormat(bytes: Uint8Array): string {
  const other = nameOtherFormat(bytes);
  if (other) return `this is ${other.what}, and not a Gmsh mesh. ${other.mend}`;
  return `${bytes.length ? "there is no $MeshFormat" : "it is empty"}, so it is not a Gmsh mesh. ` +
    "Make one from a geometry with gmsh -3 FILE.geo, or convert a mesh of another format with " +
    "meshio convert --output-format gmsh22 FILE NEW.msh";
}
