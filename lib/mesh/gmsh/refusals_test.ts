import { assert, assertGreater, assertMatch, assertThrows } from "@std/assert";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { mshContents, writeMsh } from "../../../testing/gmsh_writer.ts";
import { InputError } from "../../base/errors.ts";
import { cubeMesh } from "../cube.ts";
import { meshVolume } from "../measure.ts";
import { checkGmshSize, MAX_GMSH_BYTES, readGmsh } from "./read.ts";

const SOUND = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
5 0 0 -1
6 1 1 1
$EndNodes
$Elements
2
7 4 0 1 2 3 4
8 4 0 1 2 3 5
$EndElements
`;
const LAST = "8 4 0 1 2 3 5";

function refusal(file: Uint8Array | string): string {
  return assertThrows(() => readGmsh(Buffer.from(file), "a.msh"), InputError).message;
}

const REFUSALS: [string, string | RegExp, string, RegExp][] = [
  ["a 2D mesh", /4 0 1 2 3/g, "2 0 1 2", /a 2D mesh, with 2 surface elements.*gmsh -3/],
  ["hexahedra", LAST, "8 5 0 1 2 3 4 5 6 1 2", /line 16: .*hexahedra.*Recombine/],
  ["prisms", LAST, "8 6 0 1 2 3 4 5 6", /line 16: .*prisms/],
  ["pyramids", LAST, "8 7 0 1 2 3 4 5", /line 16: .*pyramids/],
  ["an unknown type", LAST, "8 999 0 1", /line 16: element type 999/],
  ["format 4.0", "2.2", "4", /line 2: format 4\.0 .*-format msh41/],
  ["format 1", /^[^]*\$Nodes/, "$$NOD", /line 1: format 1 .*-format msh41/],
  ["a flat tetrahedron", "5 0 0 -1", "5 1 1 1e-14", /line 16: tetrahedron 8 is flat/],
  ["a repeated corner", LAST, "8 4 0 1 2 3 3", /line 16: tetrahedron 8 is flat/],
  ["a face with three cells", LAST, "$&\n9 4 0 1 2 3 6", /line 15: .*7, 8, 9 share one face/],
  ["a missing node", LAST, "8 4 0 1 2 3 77", /line 16: element 8 has node 77/],
  ["a node given twice", "6 1 1 1", "2 1 1 1", /line 11: node 2 is given twice/],
  ["a lost number", "2 1 0 0", "2 1 0", /line 7: too many or too few numbers for a node/],
  ["a decimal comma", "2 1 0 0", "2 1,5 0 0", /line 7: .*"1,5".*with a point/],
  ["NaN", "2 1 0 0", "2 nan 0 0", /line 7: expected a number/],
  ["an overflow", "2 1 0 0", "2 1e999 0 0", /line 7: a coordinate is Infinity/],
  ["two meshes in one file", /[^]+/, "$&$&", /line 18: a second mesh/],
  ["a geometry file", /[^]+/, "Box(1) = {0, 0, 0, 1, 1, 1};", /not a Gmsh mesh.*FILE.geo/],
  ["an empty file", /[^]+/, "", /is empty/],
];

for (const [what, sound, broken, message] of REFUSALS) {
  Deno.test(`readGmsh() refuses ${what}`, () => {
    assertMatch(refusal(SOUND.replace(sound, broken)), new RegExp(`^a.msh.*${message.source}`));
  });
}

Deno.test("readGmsh() names the byte in a binary file", () => {
  const contents = mshContents(cubeMesh("regular", 1));
  contents.elements[5].nodes[3] = 99;
  const file = writeMsh(contents, { version: "4.1", binary: { sizeBytes: 8, littleEndian: true } });
  const lastElement = file.length - "\n$EndElements\n".length - 5 * 8;
  assertMatch(refusal(file), new RegExp(`^a.msh, byte ${lastElement}: element 6 has node 99`));
});

Deno.test("checkGmshSize() states the limit", () => {
  checkGmshSize(MAX_GMSH_BYTES, "a.msh");
  assertThrows(() => checkGmshSize(MAX_GMSH_BYTES + 1, "a.msh"), InputError, "limit is 1000 MB");
});

const files = (["2.2", "4.1"] as const).flatMap((version) =>
  [undefined, { sizeBytes: 8, littleEndian: true } as const].map((binary) =>
    writeMsh(mshContents(cubeMesh("regular", 1)), { version, binary })
  )
);

Deno.test("readGmsh() calls a file cut off, wherever the cut is", () => {
  for (const file of files) {
    for (let length = "$MeshFormat".length; length < file.length - 1; length++) {
      assertMatch(refusal(file.subarray(0, length)), /cut off/);
    }
  }
});

Deno.test("readGmsh() gives a usable mesh or an InputError for any damage", () => {
  const insertions = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom("9999999999", "-", " ", "\n", "$", "e300", "0").map((text) =>
      Buffer.from(text)
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), insertions), { minLength: 1, maxLength: 3 });
  let survivors = 0;
  fc.assert(
    fc.property(fc.constantFrom(...files), edits, (file, edits) => {
      for (const [position, removed, inserted] of edits) {
        const at = position % file.length;
        file = Buffer.concat([file.subarray(0, at), inserted, file.subarray(at + removed)]);
      }
      try {
        const { mesh } = readGmsh(file, "a.msh");
        assert(meshVolume(mesh) > 0 && meshVolume(mesh) < Infinity);
        survivors++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        assertMatch(error.message, /^a\.msh/);
      }
    }),
    { seed: 1, numRuns: 4000 },
  );
  assertGreater(survivors, 0);
});

Deno.test("readGmsh() names another format that was saved as .msh, and the way from it", () => {
  const ansys = Deno.readFileSync(new URL("../../../testdata/gmsh/ansys.msh", import.meta.url));
  for (
    const [file, message] of [
      [ansys, /ANSYS Fluent.*meshio convert --input-format ansys/],
      ['(0 "Written by a mesher")\n(2 3)', /ANSYS Fluent/],
      ["# vtk DataFile Version 5.1\n", /VTK file.*--input-format vtk/],
      ["MESH dimension 3 ElemType Tetrahedra Nnode 4\n", /GiD/],
      ["*Heading\n*Node\n1, 0, 0, 0\n", /Abaqus/],
      ["solid a\nfacet normal 0 0 1\n", /STL/],
      ["version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
      [Uint8Array.of(0x1f, 0x8b, 8), /compressed/],
      ["1 2 3\n", /no \$MeshFormat.*gmsh -3.*meshio convert/],
    ]
  ) assertMatch(refusal(file), message);
});
