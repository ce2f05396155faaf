import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertStringIncludes,
} from "@std/assert";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../../testing/command.ts";
import { largest, runCase, simulate, SMALL_SIMULATION } from "../../../../testing/simulation.ts";
import { packagePath } from "../../../base/package_files.ts";
import { readCheckpoint } from "./checkpoint.ts";

const LONG = {
  ...SMALL_SIMULATION,
  materials: { "*": { sigma: 0.001 } },
  sources: [...SMALL_SIMULATION.sources, { current: [0, "sin(x - t) * exp(-(t / 16)^2)", 0] }],
  time: { end: 100 },
  resonances: { between: [0.7, 0.9] },
  fields: { every: 2 },
};
/** A run that an earlier release left interrupted, with its case. Never write it anew. */
const FIXTURE = packagePath("testdata/checkpoint_1");

/** Every file of a folder that holds no timing. */
function contents(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    /\.(csv|vtu|pvd|bin|gz)$/.test(name)
  );
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );
}

async function signalAt(scratch, snapshot, signal, ...flags) {
  const command = [
    "run",
    await scratch.write("case.json", LONG),
    "--out",
    scratch.path(),
    "--no-report",
    "--threads",
    "1",
    ...flags,
  ];
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-all", packagePath("lib/cli/main.ts"), ...command],
    stdout: "null",
    stderr: "piped",
  }).spawn();
  let ended = false;
  const output = child.output().finally(() => ended = true);
  while (!ended && !existsSync(scratch.path("case", "fields", snapshot))) {
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  child.kill(signal);
  const { code, stderr } = await output;
  return { code, stderr: new TextDecoder().decode(stderr) };
}

Deno.test("after Ctrl-C and a kill, --resume ends with the bytes of an unbroken run", {
  ignore: Deno.build.os === "windows",
}, async () => {
  await using unbroken = await scratchFolder();
  await using scratch = await scratchFolder();
  await simulate(unbroken, LONG);
  const { code, stderr } = await signalAt(scratch, "0002.vtu", "SIGINT");
  assertEquals(code, 3, stderr);
  assertStringIncludes(stderr, "--resume");
  const { header } = await readCheckpoint(scratch.path("case", "checkpoint.bin"));
  assertGreater(header.next, 0);
  await signalAt(scratch, "0015.vtu", "SIGKILL", "--resume");
  assert(!existsSync(scratch.path("case", "run.json")));
  await Deno.writeTextFile(scratch.path("case", "probes.csv"), "12.5,0.0", { append: true });
  const resumed = await simulate(scratch, LONG, "--resume");
  assert(!resumed.stderr.includes("t = 0"));
  assertEquals(contents(scratch.path("case")), contents(unbroken.path("case")));
});

async function interrupted() {
  const scratch = await scratchFolder();
  cpSync(FIXTURE, scratch.path(), { recursive: true });
  return { scratch, spec: JSON.parse(await scratch.read("case.json")) };
}

Deno.test("a checkpoint of format 1 still opens, and leads to the field of a fresh run", async () => {
  const { scratch, spec } = await interrupted();
  await using _ = scratch;
  const resumed = await simulate(scratch, spec, "--resume");
  const { a_ez } = await resumed.columns("probes");
  assert(!resumed.stderr.includes("t = 0"));
  const fresh = (await (await simulate(scratch, spec)).columns("probes")).a_ez;
  assertEquals(a_ez.length, fresh.length);
  fresh.forEach((value, n) => assertAlmostEquals(a_ez[n], value, 1e-9 * largest(fresh)));
});

Deno.test("--resume refuses the checkpoint of another case, a damaged one and a later format", async () => {
  const { scratch, spec } = await interrupted();
  await using _ = scratch;
  const refusal = async (spec, message) => {
    const before = contents(scratch.path("case"));
    const { status, stderr } = await runCase(scratch, spec, "--resume");
    assertEquals([status, contents(scratch.path("case"))], [2, before]);
    assertStringIncludes(stderr, message);
  };
  await refusal({ ...spec, materials: { "*": { epsilon: 2 } } }, 'differs in "materials"');
  await refusal({ ...spec, mesh: { ...spec.mesh, box: [1, 1, 1] } }, 'differs in "mesh"');
  const path = scratch.path("case", "checkpoint.bin");
  const bytes = await Deno.readFile(path);
  await Deno.writeFile(path, bytes.with(-20, bytes.at(-20) ^ 1));
  await refusal(spec, "damaged");
  await Deno.writeTextFile(path, '{"format":3}\n');
  await refusal(spec, "format 3");
});

Deno.test("a fresh run puts an interrupted one aside and says so, but replaces a finished one", async () => {
  const { scratch, spec } = await interrupted();
  await using _ = scratch;
  const before = contents(scratch.path("case"));
  assertStringIncludes((await simulate(scratch, spec)).stderr, "interrupted-1");
  assertEquals(contents(scratch.path("case", "interrupted-1")), before);
  await simulate(scratch, spec);
  assert(!existsSync(scratch.path("case", "interrupted-2")));
});

Deno.test("--resume starts again if rows that the checkpoint counts on are gone", async () => {
  const { scratch, spec } = await interrupted();
  await using _ = scratch;
  await Deno.truncate(scratch.path("case", "probes.csv"), 100);
  const { stderr, columns } = await simulate(scratch, spec, "--resume");
  assertStringIncludes(stderr, "has lost rows");
  assertEquals((await columns("probes")).t.length, Math.round(spec.time.end / spec.time.step) + 1);
});

Deno.test("--resume searches a finished run's signals in another band", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...SMALL_SIMULATION, time: { end: 30 } };
  await simulate(scratch, spec);
  const { columns } = await simulate(
    scratch,
    { ...spec, resonances: { between: [0.5, 0.9] } },
    "--resume",
  );
  assertAlmostEquals((await columns("resonances")).frequency[0], Math.hypot(1, 1 / 0.8) / 2, 0.02);
});
