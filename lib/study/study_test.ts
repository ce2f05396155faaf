import { assert, assertEquals, assertRejects } from "@std/assert";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder } from "../../testing/command.ts";
import { caseFromObject } from "../case/source.ts";
import { listFolder } from "../base/files.ts";
import { SILENT } from "../base/progress.ts";
import { readRecords } from "../results/record.ts";
import { packagePath } from "../base/package_files.ts";
import { fingerprintOf } from "./heading.ts";
import { CHECKING } from "./preflight.ts";
import { runStudy } from "./study.ts";

class Interrupted extends Error {}

/** Runs two cases of four runs each, stopping after `limit` runs, and counts those it computed. */
async function study(directory, { limit = Infinity, second = SMALL_CFL } = {}) {
  let computed = 0;
  const task = (label, _cost, work) => {
    if (label !== CHECKING && computed++ === limit) throw new Interrupted();
    return work(() => {});
  };
  const records = await runStudy([caseFromObject(SMALL_CFL, "a"), caseFromObject(second, "b")], {
    directory,
    engine: { backend: "cpu", threads: 1 },
    progress: { ...SILENT, task },
  });
  return { computed, tables: records.map((record) => record.tables) };
}

Deno.test("an interrupted study resumes, and a completed one is computed afresh", async () => {
  await using scratch = await scratchFolder();
  await assertRejects(() => study(scratch.path(), { limit: 5 }), Interrupted);
  const resumed = await study(scratch.path());
  const again = await study(scratch.path());
  assertEquals([resumed.computed, again.computed], [3, 8]);
  assertEquals(resumed.tables, again.tables);
  assertEquals((await listFolder(scratch.path(".unfinished"))).length, 0);
});

Deno.test("the runs of a case that has changed, or of a damaged journal, are repeated", async () => {
  await using scratch = await scratchFolder();
  await assertRejects(() => study(scratch.path(), { limit: 7 }), Interrupted);
  const second = { ...SMALL_CFL, materials: { "*": { mu: 4 } } };
  assertEquals((await study(scratch.path(), { second })).computed, 4);
  const [{ name }] = await listFolder(scratch.path(".unfinished"));
  await scratch.write(`.unfinished/${name}`, '{ "format": 1, "runs": [');
  assertEquals((await study(scratch.path())).computed, 8);
});

Deno.test("results of other code, input files, backend or precision are kept apart", () => {
  const base = { inputs: { "a.msh": "1" }, code: "1", backend: { name: "cpu" }, precision: "f64" };
  const changes = [
    {},
    { code: "2" },
    { inputs: { "a.msh": "2" } },
    { backend: { name: "gpu" } },
    { precision: "f32" },
  ];
  assertEquals(new Set(changes.map((change) => fingerprintOf({ ...base, ...change }))).size, 5);
});

Deno.test("run.json reads back, hashes the mesh and holds no path of the machine", async () => {
  await using scratch = await scratchFolder();
  const meshes = [{ file: packagePath("testdata/cube_h2.msh"), h: 0.5 }];
  const source = caseFromObject({ ...SMALL_CFL, meshes, $schema: scratch.path("schema.json") });
  const options = { directory: scratch.path(), engine: { backend: "cpu" }, progress: SILENT };
  const [record] = await runStudy([source], options);
  assertEquals((await readRecords(scratch.path()))[0].record, record);
  assertEquals(Object.keys(record.inputs), ["(case)", "cube_h2.msh"]);
  const text = await scratch.read("case/run.json");
  assert(!text.includes(packagePath()) && !text.includes(scratch.path()), text);
});
