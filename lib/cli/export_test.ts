import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { pythonWith } from "../../bench/peers/python.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { SMALL_SIMULATION } from "../../testing/simulation.ts";
import { listFolder } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";
import values from "../../testdata/values.json" with { type: "json" };

const CUBE = {
  kind: "cfl",
  meshes: { cube: "regular", levels: [2, 3] },
  elements: ["N1", "EJ1*", { name: "EJ1*", gamma: 2 }],
};
const EXPECTED = values["regular cube, 4 cells a side"];

async function exported(scratch, spec, ...flags) {
  const path = await scratch.write("a.json", spec);
  const result = await tetwave("export", path, "--out", scratch.path(), ...flags);
  return { ...result, files: (await listFolder(scratch.path("a"))).map(({ name }) => name) };
}

const sizeLine = (text) => text.split("\n").find((line) => !line.startsWith("%")).split(" ");

Deno.test("export writes K and M of each element on the first level", async () => {
  await using scratch = await scratchFolder();
  const { status, files } = await exported(scratch, CUBE);
  assertEquals(status, 0);
  const stems = ["EJ1star_gamma2", "EJ1star", "N1"];
  assertEquals(files, stems.flatMap((stem) => [`${stem}_level2_K.mtx`, `${stem}_level2_M.mtx`]));
  assertEquals(Number(sizeLine(await scratch.read("a/N1_level2_M.mtx"))[0]), EXPECTED.N1.dofs);
});

Deno.test("the unknowns on a conductor are left out", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...CUBE, boundaries: { "*": "pec" } };
  const { files } = await exported(scratch, spec, "--levels", "0", "--element", "n1");
  assertEquals(files, ["N1_level0_K.mtx", "N1_level0_M.mtx"]);
  // One cell has one inner edge and six inner faces.
  assertEquals(sizeLine(await scratch.read("a", files[0])).slice(0, 2), ["14", "14"]);
});

Deno.test("a simulation has its one pair of matrices, and no levels", async () => {
  await using scratch = await scratchFolder();
  const args = ["export", packagePath("cases/box_resonances.jsonc"), "--out", scratch.path()];
  assertEquals((await tetwave(...args, "--levels", "2")).status, 2);
  assertEquals((await tetwave(...args)).status, 0);
  assertStringIncludes(await scratch.read("box_resonances/EJ1_M.mtx"), "lumped mass");
});

Deno.test("an element that the case lacks is refused before anything is written", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr, files } = await exported(scratch, CUBE, "--element", "EJ1");
  assertStringIncludes(stderr, '"EJ1*(gamma=2)"');
  assertEquals([status, files], [2, []]);
});

const python = pythonWith("scipy");
const LARGEST_EIGENVALUE = `
import sys, scipy.io, scipy.sparse.linalg
for stem in sys.argv[1:]:
    k, m = (scipy.io.mmread(f"{stem}_level2_{name}.mtx").tocsc() for name in "KM")
    print(scipy.sparse.linalg.eigsh(k, 1, m, tol=1e-9)[0][0])
`;

Deno.test("SciPy reads the matrices and finds the known λmax", { ignore: !python }, async () => {
  await using scratch = await scratchFolder();
  await exported(scratch, CUBE);
  const args = ["-c", LARGEST_EIGENVALUE, "N1", "EJ1star"];
  const { stdout } = await new Deno.Command(python, { args, cwd: scratch.path("a") }).output();
  const found = new TextDecoder().decode(stdout).split("\n").map(Number);
  ["N1", "EJ1*"].forEach((name, k) => {
    assertAlmostEquals(found[k] / EXPECTED[name].lambdaMax, 1, 1e-6, name);
  });
});

Deno.test("export refuses an initial field in a dispersive material, as a run does", async () => {
  await using scratch = await scratchFolder();
  const materials = { "*": { poles: [{ debye: 2, time: 0.1 }] } };
  const spec = { ...SMALL_SIMULATION, materials, initial: [0, 0, "sin(pi * x)"] };
  const { status, stderr, files } = await exported(scratch, spec);
  assertEquals([status, files], [2, []]);
  assertStringIncludes(stderr, 'the initial field reaches the dispersive material "*"');
});
