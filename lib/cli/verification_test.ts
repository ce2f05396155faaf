import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { readCaseFile } from "../case/source.ts";
import { bundledCases, packagePath } from "../base/package_files.ts";
import { resolveCase } from "../kinds/kinds.ts";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { assertRecord } from "../../verify/assertions.ts";

const specOf = async (path) => resolveCase(await readCaseFile(path)).spec;

Deno.test("EJ1 against EJ1*'s ranges exits with 1, and shows the value and the range", async () => {
  await using scratch = await scratchFolder();
  const spec = await specOf(packagePath("cases/non_divergence_free.jsonc"));
  const expect = spec.expect.filter(({ element }) => element === "EJ1*")
    .map((expectation) => ({ ...expectation, element: "EJ1" }));
  const path = await scratch.write("swapped.json", { ...spec, elements: ["EJ1"], expect });
  const { status, stderr } = await tetwave(
    "verify",
    path,
    "--levels",
    "2-3",
    "--out",
    scratch.path(),
  );
  assertMatch(stderr, /l2_eoc of EJ1: (0\.9|1\.0)\d+ at level 3; expected 2.55 to 3.45/);
  assertEquals(status, 1);
});

Deno.test("JUnit XML and the summary hold each verdict, with the user's text as text", async () => {
  await using scratch = await scratchFolder();
  const expect = [
    { of: "c", between: [0, 1] },
    { of: "c", between: [1, 2], claim: '<b> & "c" | d\u0001' },
    { of: "c", between: [0, 1], from_level: 7 },
  ];
  const meshes = { cube: "regular", levels: [0, 1, 7] };
  const path = await scratch.write("a.json", { ...SMALL_CFL, meshes, elements: ["EJ1"], expect });
  const files = ["--junit", scratch.path("ci/j.xml"), "--summary", scratch.path("s.md")];
  assertEquals((await tetwave("verify", path, "--out", scratch.path(), ...files)).status, 1);
  const xml = await scratch.read("ci/j.xml");
  const summary = await scratch.read("s.md");
  assertStringIncludes(xml, 'tests="3" failures="1" errors="0" skipped="1"');
  assertStringIncludes(xml, "&#60;b&#62; &#38; &#34;c&#34; | d  (c of EJ1 in 1 to 2)");
  assertStringIncludes(summary, "3 claims: 1 pass, 1 fail, 1 not checked");
  assertStringIncludes(summary, '| FAIL | a | \\<b\\> \\& "c" \\| d');
});

Deno.test("with every level run, a claim that was not checked fails", async () => {
  const record = JSON.parse(await Deno.readTextFile(packagePath("results/cfl/run.json")));
  record.verdicts = [{ ...record.verdicts[0], status: "not checked", checks: [] }];
  assertStringIncludes(assertRecord(record, false)[0].skipped, "not checked");
  assertStringIncludes(assertRecord(record, true)[0].failure, "not checked");
});

Deno.test("every bundled case is valid and expects something", async () => {
  const paths = await bundledCases();
  assert(paths.length >= 6);
  for (const path of paths) assert((await specOf(path)).expect.length > 0, path);
});
