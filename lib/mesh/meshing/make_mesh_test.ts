import {
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { InputError, readMesh } from "../../../mod.ts";
import { contentsOf, tetwave } from "../../../testing/command.ts";
import { gmsh, hasGmsh, meshingFolder, withVariable } from "../../../testing/gmsh.ts";
import { packagePath } from "../../base/package_files.ts";

const test = (name, body) => Deno.test(name, { ignore: !hasGmsh }, body);

/** Its volume is w. */
const BOX = '\nSetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, w, 1, 1};\n';
const TWO_BOXES = `SetFactory("OpenCASCADE");
  Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1}; Coherence;
  Physical Volume("left", 11) = {1}; Physical Volume("right", 12) = {2};
  Mesh.MeshSizeMax = 1; Mesh.MeshSizeFromPoints = 0;
  Mesh.SaveGroupsOfElements = 1; Mesh.SaveElementTagType = 2;\n`;

const round = (number) => Number(number.toFixed(9));
const volumeOf = async (path, numbers = {}) =>
  round((await readMesh(path, { numbers, size: 5 })).summary.volume);
const volumeGroups = ({ summary }) =>
  summary.groups.filter(({ dimension }) => dimension === 3)
    .map(({ tag, name, measure }) => [name ?? tag, round(measure)]);
const refusal = async (action) => (await assertRejects(action, InputError)).message;

/** Stands in for Gmsh under another version, and notes each meshing. Returns how to count those. */
async function countingGmsh(scratch, name, version) {
  const path = await scratch.write(
    name,
    `#!/bin/sh\n[ "$1" = -version ] && exec echo ${version}\necho >> "$0.log"\n` +
      `gmsh "$@" | sed 's/\\[Gmsh [^,]*/[Gmsh ${version}/'\n`,
  );
  await Deno.chmod(path, 0o755);
  await scratch.write(`${name}.log`, "");
  const count = async () => (await scratch.read(`${name}.log`)).length;
  return { ...withVariable("TETWAVE_GMSH", path), count };
}

test("a geometry is meshed at second order, and --unit gives its step in seconds", async () => {
  await using scratch = await meshingFolder();
  const script = 'SetFactory("OpenCASCADE"); r = 1; Sphere(1) = {0, 0, 0, r};';
  const path = await scratch.write("a; b $(c).geo", script);
  const flags = ["--set", "r=2", "--size", "1.2", "--unit", "cm", "--json"];
  const { stdout, stderr } = await tetwave("mesh", path, ...flags);
  const { volume, timeStep } = JSON.parse(stdout);
  assertMatch(stderr, /^meshing .*c\)\.geo with Gmsh\n(meshing .*\n)*meshing .*: done in .*\n$/);
  // Flat faces would lose a tenth.
  assertAlmostEquals(volume / (4 / 3 * Math.PI * 8), 1, 0.005);
  assertAlmostEquals(timeStep.seconds * 299792458 / 0.01, timeStep.limit, 1e-12);
});

for (
  const [head, volume] of [
    ["DefineConstant[ w = {3, Name 'w'} ];", 2],
    ["/* w = 9; */ w = 1 +\n 2; // w = 8;", 2],
    ["w = DefineNumber[3, Name 'w']; w *= 2; w = w + 1;", 5],
    ["If (!Exists(w)) w = 3; EndIf", 2],
    ['Include "inner/numbers.geo";', 2],
  ]
) {
  test(`a number takes effect in ${JSON.stringify(head)}`, async () => {
    await using scratch = await meshingFolder();
    await Deno.mkdir(scratch.path("inner"));
    await scratch.write("inner/numbers.geo", 'Include "more.geo";\n');
    await scratch.write("inner/more.geo", "w = 3;\n");
    assertEquals(await volumeOf(await scratch.write("a.geo", head + BOX), { w: 2 }), volume);
    assertEquals(await scratch.read("a.geo"), head + BOX);
  });
}

test("a number that might have no effect is refused", async () => {
  await using scratch = await meshingFolder();
  await scratch.write("b.geo", "w = 5;\n");
  for (
    const [head, name, message] of [
      ["width = 1; w = width;", "widht", /no number "widht". Did you mean "width"/],
      ["w = 1; v = 2;", "v", /line 1: "v" is never used/],
      ["w = 1;\nw = 3;", "w", /more than once .*line 1.*line 2/],
      ["DefineConstant[ w = 1 ]; w = 3;", "w", /more than once/],
      ["v() = {1, 2}; w = v(0);", "v", /a list/],
      ["For w In {1:2} EndFor", "w", /counter/],
      ["Delete All; DefineConstant[ w = 1 ];", "w", /forget/],
      ['DefineConstant[ w = 1 ]; Include StrCat("b", ".geo");', "w", /a.geo: .*assigns w again/],
      ['w = 1; Include StrCat("b", ".geo");', "w", /computes a file's name/],
    ]
  ) {
    const path = await scratch.write("a.geo", head + BOX);
    assertMatch(await refusal(() => volumeOf(path, { [name]: 2 })), message);
  }
});

test("Gmsh's error has the user's file and line, also from an edited copy", async () => {
  await using scratch = await meshingFolder();
  await scratch.write("b.geo", "w =\n1;\nv = absent;\n");
  const path = await scratch.write("a.geo", 'Include "b.geo";' + BOX);
  assertEquals(
    await refusal(() => volumeOf(path, { w: 2 })),
    `${scratch.path("b.geo")}, line 3: Gmsh says: Unknown variable 'absent'`,
  );
});

test("a script in UTF-16 or with a byte-order mark reads like a clean one", async () => {
  await using scratch = await meshingFolder();
  for (const encoding of ["utf8", "utf16le"]) {
    await Deno.writeFile(scratch.path("a.GEO"), Buffer.from(`\uFEFFw = 3;\r${BOX}`, encoding));
    assertEquals(await volumeOf(scratch.path("a.GEO")), 3);
  }
});

test("a mesh is kept until an included file, a number or Gmsh changes", async () => {
  await using scratch = await meshingFolder();
  using program = await countingGmsh(scratch, "old", "4.1.0");
  const path = await scratch.write(
    "a.geo",
    'DefineConstant[ v = 1 ]; Include StrCat("b", ".geo");' + "\nw *= v;" + BOX,
  );
  await scratch.write("b.geo", "w = 3;\n");
  assertEquals([await volumeOf(path), await volumeOf(path), await program.count()], [3, 3, 1]);
  await scratch.write("b.geo", "w = 4;\n");
  assertEquals([await volumeOf(path), await volumeOf(path, { v: 0.5 })], [4, 2]);
  {
    using _absent = withVariable("TETWAVE_GMSH", scratch.path("absent"));
    assertEquals(await volumeOf(path), 4);
    assertMatch(
      await refusal(() => volumeOf(path, { v: 7 })),
      /a.geo needs Gmsh.*apt install gmsh/,
    );
  }
  using newer = await countingGmsh(scratch, "new", "4.2.0");
  assertEquals([await volumeOf(path), await newer.count()], [4, 1]);
});

test("runs at once share one entry, and a damaged one is made again", async () => {
  await using scratch = await meshingFolder();
  const path = await scratch.write("a.geo", "w = 3;" + BOX);
  assertEquals(await Promise.all([volumeOf(path), volumeOf(path)]), [3, 3]);
  const [entry, ...others] = readdirSync(scratch.path("cache/meshes"));
  assertEquals(others, []);
  const whole = contentsOf(scratch.path());
  await scratch.write(`cache/meshes/${entry}/mesh.msh`, "$MeshFormat");
  assertEquals(await volumeOf(path), 3);
  assertEquals(contentsOf(scratch.path()), whole);
});

test("a cache that cannot be written is done without", async () => {
  await using scratch = await meshingFolder();
  await scratch.write("cache", "mine");
  assertEquals(await volumeOf(await scratch.write("a.geo", "w = 3;" + BOX)), 3);
  assertEquals(await scratch.read("cache"), "mine");
});

test("a STEP file needs a size, has its solids joined, and is watched where a script reads it", async () => {
  await using scratch = await meshingFolder();
  const step = scratch.path("a.stp");
  const write = async (script) => gmsh(await scratch.write("make.geo", script), "-0", "-o", step);
  await write(TWO_BOXES.replace("Coherence;", ""));
  assertMatch(await refusal(() => readMesh(step)), /"size"/);
  const mesh = await readMesh(step, { size: 1 });
  assertEquals([volumeGroups(mesh), mesh.warnings], [[[1, 1], [2, 2]], []]);
  const script = 'SetFactory("OpenCASCADE"); v() = ShapeFromFile("a.stp");';
  const path = await scratch.write("a.geo", script);
  assertEquals(await volumeOf(path), 3);
  await write("w = 4;" + BOX);
  assertEquals(await volumeOf(path), 4);
});

for (
  const [extension, groups] of [
    ["unv", [["left", 1], ["right", 2]]],
    ["bdf", [[11, 1], [12, 2]]],
    ["mesh", [[11, 1], [12, 2]]],
  ]
) {
  test(`a gzipped .${extension} mesh keeps its groups, and a cut one is refused`, async () => {
    await using scratch = await meshingFolder();
    const path = scratch.path(`a.${extension}`);
    gmsh(await scratch.write("a.geo", TWO_BOXES), "-3", "-o", path);
    const bytes = await Deno.readFile(path);
    await Deno.writeFile(`${path}.gz`, gzipSync(bytes));
    assertEquals(volumeGroups(await readMesh(`${path}.gz`)), groups);
    await Deno.writeFile(path, bytes.subarray(0, bytes.lastIndexOf(10, 0.9 * bytes.length) + 1));
    assertMatch(await refusal(() => readMesh(path)), /cut off/);
  });
}

test("no file but a .geo file is run as a script", async () => {
  await using scratch = await meshingFolder();
  const script = `Printf("ran") > "${scratch.path("ran")}"; w = 1;${BOX}`;
  for (const name of ["a.msh", "a.txt", "a.geo.gz", "a.unv", "a.med", "a.vtk", "a.mesh"]) {
    const path = await scratch.write(name, script);
    await refusal(() => readMesh(path));
  }
  const disguised = await scratch.write("b.bdf", `${script}/*\nBEGIN BULK\n*/\nENDDATA\n`);
  await refusal(() => readMesh(disguised));
  gmsh(await scratch.write("c.geo", TWO_BOXES), "-3", "-o", scratch.path("c.vtk"));
  await scratch.write("c.vtk.opt", script);
  assertAlmostEquals((await readMesh(scratch.path("c.vtk"))).summary.volume, 3, 1e-9);
  assertEquals(existsSync(scratch.path("ran")), false);
});

Deno.test("Gmsh's own format, gzipped too, starts no program and takes no size", async () => {
  await using scratch = await meshingFolder();
  using _absent = withVariable("TETWAVE_GMSH", scratch.path("absent"));
  const path = scratch.path("a.msh.gz");
  const packed = gzipSync(await Deno.readFile(packagePath("cases/meshes/halves_2.msh")));
  await Deno.writeFile(path, packed);
  assertEquals((await readMesh(path)).summary.tetrahedra, 48);
  assertMatch(await refusal(() => readMesh(path, { size: 1 })), /a mesh already/);
  assertMatch(await refusal(() => readMesh(path, { numbers: { w: 1 } })), /no numbers/);
  await Deno.writeFile(path, packed.subarray(0, 100));
  assertMatch(await refusal(() => readMesh(path)), /cannot unpack/);
});

Deno.test("a Gmsh mesh is read under any name, without Gmsh", async () => {
  await using scratch = await meshingFolder();
  using _absent = withVariable("TETWAVE_GMSH", scratch.path("absent"));
  const text = await Deno.readTextFile(packagePath("cases/meshes/halves_2.msh"));
  const files = {
    "a.mesh": Buffer.from(text),
    "a.geo": Buffer.from(`\uFEFF${text}`, "utf16le"),
    "a.STEP": Buffer.from(`$Comments\nmine\n$EndComments\n${text}`),
    "a.unv.gz": gzipSync(text),
  };
  for (const [name, bytes] of Object.entries(files)) {
    await Deno.writeFile(scratch.path(name), bytes);
    assertEquals((await readMesh(scratch.path(name))).summary.tetrahedra, 48);
  }
  const quoting = await scratch.write("b.geo", "/*\n$MeshFormat\n4.1 0 8\n*/\n");
  assertMatch(await refusal(() => readMesh(quoting)), /needs Gmsh/);
});

test("a STEP file is watched where a script of a computed name reads it", async () => {
  await using scratch = await meshingFolder();
  using program = await countingGmsh(scratch, "gmsh", "4.1.0");
  await Deno.mkdir(scratch.path("parts"));
  const write = async (w) =>
    gmsh(
      await scratch.write("make.geo", `w = ${w};${BOX}`),
      "-0",
      "-o",
      scratch.path("parts/a.stp"),
    );
  await scratch.write("parts/b.geo", 'SetFactory("OpenCASCADE"); v() = ShapeFromFile("a.stp");\n');
  const path = await scratch.write("a.geo", 'Include StrCat("parts/b", ".geo");\n');
  await write(2);
  assertEquals([await volumeOf(path), await volumeOf(path), await program.count()], [2, 2, 1]);
  await write(3);
  assertEquals(await volumeOf(path), 3);
});

test("size is a limit under a factor, a scale and a script's own meshing", async () => {
  await using scratch = await meshingFolder();
  const meshOf = async (tail, size) =>
    (await readMesh(await scratch.write("a.geo", `w = 1;${BOX}${tail}\n`), { size })).summary;
  const plain = await meshOf("", 0.25);
  assertEquals(await meshOf("Mesh.MeshSizeFactor = 4; Mesh.MeshSizeMin = 0.2;", 0.25), plain);
  assertEquals((await meshOf("Mesh.ScalingFactor = 8;", 2)).tetrahedra, plain.tetrahedra);
  const own = "Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeMax = 1; Mesh 2;";
  assertEquals((await meshOf(own, 0.25)).boundaryFaces, plain.boundaryFaces);
  // A factor below 1 was within the limit before, and keeps its mesh.
  assertEquals(await meshOf("Mesh.MeshSizeFactor = 0.5;", 0.5), plain);
  await scratch.write("b.geo", `w = 1;${BOX}`);
  const bound = await scratch.write("a.geo", `Include StrCat("b", ".geo");\n${own}\n`);
  assertMatch((await readMesh(bound, { size: 0.5 })).warnings[0], /"size" does not limit/);
});

test("a mesh's warnings reach run.json and the report, also from the cache of another folder", async () => {
  await using scratch = await meshingFolder();
  using program = await countingGmsh(scratch, "gmsh", "4.1.0");
  const script = `w = 1;${BOX}Box(2) = {1, 0, 0, 1, 0.7, 1};\nWarning("mind the <gap>");\n`;
  for (const folder of ["first", "second"]) {
    await Deno.mkdir(scratch.path(folder, "parts"), { recursive: true });
    await scratch.write(`${folder}/parts/a.geo`, script);
    const path = await scratch.write(`${folder}/a.json`, {
      kind: "simulation",
      mesh: { file: "parts/a.geo", size: 1 },
      sources: [{
        dipole: [0.3, 0.4, 0.6],
        direction: [1, 2, 3],
        pulse: { frequency: 1, bandwidth: 2 },
      }],
      time: { end: 0.1 },
    });
    const flags = ["--out", scratch.path(folder), "--threads", "1"];
    const { stderr } = await tetwave(
      "run",
      path,
      ...flags,
      ...folder === "first" ? ["--no-report"] : [],
    );
    assertStringIncludes(
      stderr,
      `warning: ${scratch.path(folder, "parts/a.geo")}: Gmsh says: mind`,
    );
    const { warnings } = JSON.parse(await scratch.read(folder, "a/run.json"));
    assertEquals([warnings.length, warnings[0]], [2, "parts/a.geo: Gmsh says: mind the <gap>"]);
    assertMatch(warnings[1], /^parts\/a\.geo: .*without sharing/);
  }
  assertEquals(await program.count(), 1);
  assertMatch(
    await scratch.read("second/report.html"),
    /Warning: parts\/a.geo: Gmsh says: mind the &/,
  );
});
