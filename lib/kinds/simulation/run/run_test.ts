import {
  assert,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../../testing/command.ts";
import { withEngine } from "../../../../testing/engine.ts";
import { SMALL_SIMULATION } from "../../../../testing/simulation.ts";
import { assertNear } from "../../../../testing/systems.ts";
import { InputError, RunError } from "../../../base/errors.ts";
import { packagePath } from "../../../base/package_files.ts";
import { caseFromObject } from "../../../case/source.ts";
import { readTable } from "../../../formats/csv.ts";
import { formatPvd } from "../../../formats/pvd.ts";
import { resolveCase } from "../../kinds.ts";

const RINGING = {
  ...SMALL_SIMULATION,
  time: { end: 40, step: 0.04 },
  resonances: { between: [0.7, 0.9] },
  expect: [{ of: "peak", signal: { column: "a_ez", during: [10, 11] }, between: [-100, 100] }],
};

/** The case's run, with a context that collects the warnings. */
async function plan(engine, given, options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const source = caseFromObject(given);
  const { kind, spec } = resolveCase(source);
  const { runs: [run] } = await kind.plan(spec, source, { warn });
  const context = { engine, resume: false, memo: new Map(), advance() {}, warn, ...options };
  return { warnings, check: () => run.check(context), execute: () => run.execute(context) };
}

async function run(engine, given, options) {
  const { check, execute, warnings } = await plan(engine, given, options);
  return { forecast: await check(), ...await execute(), warnings };
}

/** Runs a case until about half of it is done, or resumes it for one batch. */
function interrupt(engine, given, folder, resume = false) {
  const controller = new AbortController();
  const advance = (fraction) => (resume || fraction > 0.45) && controller.abort();
  const options = { folder, resume, advance, signal: controller.signal };
  return assertRejects(() => run(engine, given, options), RunError, "interrupted at t = ");
}

function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/")).sort();
}

const contents = (folder) => filesIn(folder).map((name) => readFileSync(join(folder, name), "hex"));
const bytesIn = (folder) => contents(folder).join("").length / 2;

Deno.test("without a folder a run returns what it would have written", () =>
  withEngine(async (engine) => {
    await using scratch = await scratchFolder();
    const spec = { ...RINGING, fields: { every: 20 } };
    const written = await run(engine, spec, { folder: scratch.path() });
    const { series, values, forecast } = await run(engine, spec);
    assertEquals([series, values, forecast.diskBytes], [written.series, written.values, 0]);
    for (const table of ["probes", "energy"]) {
      const { columns, rows } = await readTable(scratch.path(`${table}.csv`));
      assertEquals(Object.keys(series[table]), columns);
      for (const name of columns) assertEquals([...series[table][name]], rows.map((r) => r[name]));
    }
  }));

Deno.test("thinned rows change no resonance and no peak, even if they miss the ringing", () =>
  withEngine(async (engine) => {
    const whole = await run(engine, RINGING);
    const thinned = await run(engine, { ...RINGING, rows: { every: 2 } });
    assertGreater(whole.values.resonances.length, 0);
    assertEquals({ ...thinned.values, warnings: [] }, { ...whole.values, warnings: [] });
    const everyFiftieth = whole.series.probes.a_ez.filter((_, n) => n % 50 === 0);
    assertEquals(thinned.series.probes.a_ez, everyFiftieth);
    assertEquals([...thinned.series.probes.t.slice(0, 3)], [0, 2, 4]);
  }));

const VARIANTS = {
  "every row": RINGING,
  "thinned rows": { ...SMALL_SIMULATION, time: RINGING.time, rows: { every: 0.25 } },
  "thinned rows and an analysis": { ...RINGING, rows: { every: 0.25 } },
};

for (const [name, variant] of Object.entries(VARIANTS)) {
  Deno.test(`an aborted run with ${name} resumes to the same results and bytes`, () =>
    withEngine(async (engine) => {
      await using scratch = await scratchFolder();
      const spec = { ...variant, fields: { every: 10 } };
      const unbroken = await run(engine, spec, { folder: scratch.path("unbroken") });
      const folder = scratch.path("broken");
      await interrupt(engine, spec, folder);
      const before = bytesIn(folder);
      // The second time it has finished, and only reads.
      for (const isFinished of [false, true]) {
        const { values, series, forecast } = await run(engine, spec, { folder, resume: true });
        assertEquals([values, series], [unbroken.values, unbroken.series]);
        assertEquals(contents(folder), contents(scratch.path("unbroken")));
        assertLess(forecast.diskBytes, isFinished ? 1 : unbroken.forecast.diskBytes);
        if (!isFinished) assertGreater(forecast.diskBytes, bytesIn(folder) - before);
      }
    }));
}

Deno.test("--resume refuses to look for resonances in rows that were thinned", () =>
  withEngine(async (engine) => {
    await using scratch = await scratchFolder();
    const spec = VARIANTS["thinned rows"];
    await run(engine, spec, { folder: scratch.path() });
    const options = { folder: scratch.path(), resume: true };
    const { check } = await plan(engine, { ...spec, resonances: RINGING.resonances }, options);
    await assertRejects(check, InputError, "thinned rows");
  }));

Deno.test("a run of format 1 on a curved mesh stays straight, and no other changes its cells", () =>
  withEngine(async (engine) => {
    await using scratch = await scratchFolder();
    // An earlier release left this run interrupted. Never write it anew.
    const fixture = packagePath("testdata/checkpoint_1_curved");
    const curved = JSON.parse(readFileSync(join(fixture, "case.json"), "utf8"));
    curved.mesh.file = join(fixture, "ball.msh");
    const straight = { ...curved, mesh: { ...curved.mesh, curved: false } };
    const folder = scratch.path("old");
    cpSync(join(fixture, "case"), folder, { recursive: true });
    await interrupt(engine, curved, folder, true);
    const { series, values } = await run(engine, curved, { folder, resume: true });
    assert(values.warnings.some((text) => text.includes("straight cells")));
    const fresh = { folder: scratch.path("new") };
    const expected = (await run(engine, straight, fresh)).series.probes.a_ez;
    assertNear(series.probes.a_ez, expected, 1e-9);
    const { check } = await plan(engine, curved, { ...fresh, resume: true });
    await assertRejects(check, InputError, 'differs in "mesh"');
  }));

Deno.test("the forecast lists the files, and bounds their bytes closely", () =>
  withEngine(async (engine) => {
    for (const fields of [undefined, { every: 1 }, { every: 1, order: 2 }]) {
      await using scratch = await scratchFolder();
      const spec = { ...SMALL_SIMULATION, time: { end: fields ? 10 : 200 }, fields };
      // The samples on the slices are on the disk only while the run lasts.
      let sampleBytes = 0;
      const advance = () => {
        sampleBytes = statSync(scratch.path("slices.bin")).size;
      };
      const { forecast } = await run(engine, spec, { folder: scratch.path(), advance });
      assertEquals([...forecast.files()].sort(), [...filesIn(scratch.path()), "slices.bin"].sort());
      assertLess(bytesIn(scratch.path()) + sampleBytes, forecast.diskBytes);
      assertLess(forecast.diskBytes, 1.6 * (bytesIn(scratch.path()) + sampleBytes));
    }
  }));

Deno.test("fields.pvd grows in place, and is whole after every snapshot", () =>
  withEngine(async (engine) => {
    await using scratch = await scratchFolder();
    const path = scratch.path("fields.pvd");
    const texts = new Set();
    const inodes = new Set();
    const advance = () => {
      texts.add(readFileSync(path, "utf8"));
      inodes.add(statSync(path).ino);
    };
    const spec = { ...SMALL_SIMULATION, fields: { every: 2 } };
    await run(engine, spec, { folder: scratch.path(), advance });
    const listed = [0, 2, 4, 6].map((time, k) => ({ time, file: `fields/000${k}.vtu` }));
    assertEquals([...texts], listed.map((_, k) => formatPvd(listed.slice(0, k + 1))));
    assertEquals(inodes.size, 1);
  }));

Deno.test("the check's system and step serve the run, and many checks keep one system", () =>
  withEngine(async (real) => {
    const systems = new Set();
    let searches = 0;
    const load = async (system) => {
      systems.add(system);
      const operator = await real.backend.load(system);
      const lanczos = operator.lanczos.bind(operator);
      operator.lanczos = (start) => (searches++, lanczos(start));
      return operator;
    };
    const engine = { ...real, backend: { ...real.backend, load } };
    await run(engine, SMALL_SIMULATION);
    assertEquals([systems.size, searches], [1, 1]);
    const memo = new Map();
    const runs = await Promise.all([1, 2].map(() => plan(engine, SMALL_SIMULATION, { memo })));
    for (const { check } of runs) await check();
    for (const { execute } of runs) await execute();
    assertEquals([systems.size, searches], [1 + 4, 1 + 2]);
  }));

Deno.test("milliseconds for nanoseconds are named before the run", () =>
  withEngine(async (engine) => {
    const checked = async (end) => {
      const pulse = { frequency: "0.6 GHz", bandwidth: "1 GHz" };
      const { check, warnings } = await plan(engine, {
        kind: "simulation",
        mesh: { box: [10, 8, 6], cells: 2, unit: "cm" },
        sources: [{ dipole: [2.9, 3.1, 1.7], direction: [1, 1, 1], pulse }],
        time: { end, step: "10 ps" },
        rows: end === "5 ms" ? { every: "1 us" } : undefined,
      });
      return { lines: (await check()).lines.join("\n"), warnings };
    };
    assertEquals((await checked("5 ns")).warnings, []);
    const { lines, warnings } = await checked("5 ms");
    assertStringIncludes(lines, "500,000,000 steps of 10 ps");
    assertStringIncludes(lines, "time: roughly");
    assert(warnings.some((text) => /time\.end.* 5 ms.*500,000,000 steps/.test(text)));
  }));

Deno.test("a source that the step skips is not blamed on a wall", () =>
  withEngine(async (engine) => {
    const pulse = { frequency: 1e9, bandwidth: 1e9 };
    const sources = [
      { ...SMALL_SIMULATION.sources[0], pulse },
      { current: [0, 0, "exp(-((t - 1.01) / 1e-5)^2)"] },
      { surface_current: [0, 0, "sin(t)"], group: "xmin" },
    ];
    const time = { end: 2, step: 0.04 };
    const { values } = await run(engine, { ...SMALL_SIMULATION, sources, time });
    const idle = values.warnings.filter((text) => text.includes("has no effect"));
    assertEquals(idle.map((text) => text.includes("skips")), [true, true, false]);
    assertEquals(idle.map((text) => text.includes("conducting wall")), [false, false, true]);
  }));
