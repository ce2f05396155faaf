/** Tells what a file is that is no Gmsh mesh, and how to get one from it. */
import { decodeText } from "../../base/text.ts";

const HEAD_BYTES = 4096;

const withMeshio = (format: string) =>
  `Convert it: meshio convert --input-format ${format} --output-format gmsh22 FILE NEW.msh`;
const withGmsh = (extension: string) =>
  `Name it FILE.${extension} and convert it: gmsh FILE.${extension} -save -o NEW.msh`;
const meshWithGmsh = (extension: string) =>
  `Name it FILE.${extension} and mesh it: gmsh -3 FILE.${extension}`;
const EXPORT = "Export it in Gmsh's format from the program that wrote it.";

/** How each format starts, what it is, and the mend. The first match counts. */
const FORMATS: [start: RegExp, what: string, mend: string][] = [
  [
    /^\s*\(\d+\s+["(\d]/,
    "an ANSYS Fluent mesh",
    `${withMeshio("ansys")}. meshio writes that format to a .msh file unless it is given ` +
    'file_format="gmsh22".',
  ],
  [/^# vtk DataFile/i, "a VTK file", withMeshio("vtk")],
  [/<VTKFile/, "a VTK XML file", withMeshio("vtu")],
  [/<Xdmf/, "an XDMF file", withMeshio("xdmf")],
  [/<dolfin/, "a DOLFIN XML mesh", withMeshio("dolfin-xml")],
  [/^\s*MeshVersionFormatted/m, "a Medit mesh", withGmsh("mesh")],
  [/^\*(heading|node)\b/im, "an Abaqus input file", withMeshio("abaqus")],
  [/^(BEGIN BULK|GRID[ ,*])/m, "a Nastran file", withGmsh("bdf")],
  [/^\s+-1\s+(151|164|2411)\s/, "an I-DEAS universal file", withGmsh("unv")],
  [/^mesh3d\s/m, "a Netgen mesh", withMeshio("netgen")],
  [/^\s*MESH\b.*\bdimension\b.*\bElemType\b/im, "a GiD mesh", EXPORT],
  [/^MFEM /, "an MFEM mesh", EXPORT],
  [/^# Created by COMSOL/, "a COMSOL mesh", `Export it as Nastran. ${withGmsh("bdf")}`],
  [/^.{1,3}HDF\r\n/s, "an HDF5 file, as MED and CGNS meshes are", withGmsh("med")],
  [/^CDF/, "an Exodus mesh", withMeshio("exodus")],
  [/^\s*solid\b[^]*\bfacet\b/, "an STL surface", "Make a volume of it in Gmsh, and mesh that."],
  [/^ISO-10303-21/, "a STEP geometry", meshWithGmsh("step")],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the mesh itself: git lfs pull"],
  [/^\s*<(!doctype html|html)/i, "a web page", "Download the raw file."],
  [/^\s*(SetFactory|Point|Box|Merge)\s*[("]/m, "a Gmsh geometry", meshWithGmsh("geo")],
];

const ARCHIVES = [[0x1f, 0x8b], [0x50, 0x4b, 3, 4], [0xfd, 0x37, 0x7a], [0x28, 0xb5, 0x2f, 0xfd]];

/** The refusal of a file that has no `$MeshFormat`, without its name. */
export function describeOtherFormat(bytes: Uint8Array): string {
  if (ARCHIVES.some((magic) => magic.every((byte, i) => bytes[i] === byte))) {
    return "this is a compressed file, and not a Gmsh mesh. Unpack it first.";
  }
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  const known = FORMATS.find(([start]) => start.test(head));
  if (known) return `this is ${known[1]}, and not a Gmsh mesh. ${known[2]}`;
  return `${bytes.length ? "there is no $MeshFormat" : "it is empty"}, so it is not a Gmsh mesh. ` +
    "Make one from a geometry with gmsh -3 FILE.geo, or convert a mesh of another format with " +
    "meshio convert --output-format gmsh22 FILE NEW.msh";
}
