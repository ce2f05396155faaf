import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { existsSync } from "node:fs";
import { checkCase, InputError, runCase } from "../../mod.ts";
import { SMALL_CFL } from "../../testing/cases.ts";
import { contentsOf, scratchFolder, tetwave } from "../../testing/command.ts";
import "../../testing/halving_kind.ts";
import { SILENT } from "../base/progress.ts";
import { caseFromObject } from "../case/source.ts";
import { LIST_FILE } from "./case_folder.ts";
import { CHECKING } from "./preflight.ts";
import { runStudy } from "./study.ts";

const THREE_PASSES = { kind: "halving", start: 24 };
const PARTS = [8, 4, 4, 2, 2, 1];
const SWEPT = { ...THREE_PASSES, sweep: { key: "start", values: [24, 6, 12] } };
const ONE = { threads: 1 };
const FLAGS = ["--threads", "1", "--no-report"];

const partsOf = ({ tables }) => tables.parts.map(({ part }) => part);

Deno.test("further runs are checked and announced before they start, and their files listed", async () => {
  await using scratch = await scratchFolder();
  const run = async (spec) =>
    await tetwave("run", await scratch.write("a.json", spec), "--out", scratch.path(), ...FLAGS);
  const { status, stderr } = await run(THREE_PASSES);
  assertEquals(status, 0, stderr);
  assertMatch(stderr, /a: pass 2b: done[^]*plan of a: pass 3b: from 6\n[^]*a: pass 3a: done/);
  assertEquals(stderr.match(/plan of a: pass/g).length, 6);
  assert("pass_3/b.txt" in JSON.parse(await scratch.read("a", LIST_FILE)).files);

  await run({ ...THREE_PASSES, start: 12 });
  assert(!existsSync(scratch.path("a/pass_3/b.txt")));
  await scratch.write("a/pass_3/b.txt", "mine");
  assertStringIncludes((await run(THREE_PASSES)).stderr, "b.txt is in the way");
  assertEquals(contentsOf(scratch.path("a/pass_3")), { "b.txt": "mine" });
});

Deno.test("a dry run says that more may follow, and a further run can be refused", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...THREE_PASSES, refused: 2 };
  const { stdout, stderr } = await tetwave("run", await scratch.write("a.json", spec), "--dry-run");
  assertStringIncludes(stderr, "plan of a: further runs may follow");
  assertStringIncludes(stdout, "2 runs checked");
  assertMatch((await checkCase(spec, ONE)).plan.at(-1), /^further runs may follow/);
  await assertRejects(() => runCase(spec, ONE), InputError, "pass 2 is refused");
});

Deno.test("a chain that is interrupted at any run repeats none, also under a new title", async () => {
  await using scratch = await scratchFolder();
  const started = [];
  const study = (limit, title) => {
    const task = (label, _cost, work) => {
      if (label !== CHECKING && started.length === limit) throw new RangeError();
      if (label !== CHECKING) started.push(label.slice(-2));
      return work(() => {});
    };
    return runStudy([caseFromObject({ ...THREE_PASSES, title })], {
      directory: scratch.path(),
      engine: { backend: "cpu", ...ONE },
      progress: { ...SILENT, task },
    });
  };
  for (let limit = 1; limit < 6; limit++) {
    await assertRejects(() => study(limit, "old"), RangeError);
  }
  const [record] = await study(Infinity, "new");
  assertEquals(started, ["1a", "1b", "2a", "2b", "3a", "3b"]);
  assertEquals([record.case.title, record.runs.map(({ values }) => values.part)], ["new", PARTS]);
});

Deno.test("each value of a sweep has its own further runs, and progress ends with the last", async () => {
  const seen = [];
  const { sweep } = await runCase(SWEPT, { ...ONE, onProgress: (...args) => seen.push(args) });
  assertEquals(sweep.map(partsOf), [PARTS, [2, 1], [4, 2, 2, 1]]);
  const fractions = seen.map(([fraction]) => fraction);
  assertEquals(fractions, fractions.toSorted((a, b) => a - b));
  assertEquals(seen.filter(([fraction]) => fraction >= 1), [[1, "case: start = 12: pass 2b"]]);
});

Deno.test("a shard gets whole chains, and merging gives one run's files, whatever the titles", async () => {
  await using scratch = await scratchFolder();
  const plain = await scratch.write("b.json", SMALL_CFL);
  const run = async (out, title, ...flags) => {
    const swept = await scratch.write("a.json", { ...SWEPT, title });
    await tetwave("run", swept, plain, "--out", scratch.path(out), ...FLAGS, ...flags);
  };
  await run("whole", "one");
  for (const shard of [1, 2, 3, 4, 5, 6]) {
    await run("parts", `title ${shard}`, "--shard", `${shard}/6`);
  }
  const merged = await tetwave(
    "merge",
    scratch.path("parts"),
    "--out",
    scratch.path("merged"),
    "--no-report",
  );
  assertEquals(merged.status, 0, merged.stderr);
  const filesIn = (out) => {
    const { "run.json": record, [LIST_FILE]: _, ...files } = contentsOf(scratch.path(out, "a"));
    return [JSON.parse(record).runs.map(({ id }) => id), files];
  };
  assertEquals(filesIn("merged"), filesIn("whole"));
  assertEquals(await scratch.read("merged/a/value_1/pass_3/a.txt"), "2");
});
