import {
  assert,
  assertEquals,
  assertLess,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { cpSync, existsSync, statSync } from "node:fs";
import { checkCase, InputError, runCase as compute } from "../../../../../mod.ts";
import { scratchFolder, tetwave } from "../../../../../testing/command.ts";
import { gmsh, hasGmsh, meshingFolder, withVariable } from "../../../../../testing/gmsh.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import { firstMode, refiningCavity } from "../../../../../testing/refining.ts";
import { runAndReport, runCase, simulate } from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { LIST_FILE } from "../../../../study/case_folder.ts";

const ONE = { threads: 1 };
const test = (name, body, isWanted = true) =>
  Deno.test(name, { ignore: !hasGmsh || !isWanted }, async (t) => {
    await using scratch = await meshingFolder();
    await body(scratch, t);
  });

test("a start that is too coarse is refined to the accuracy", async (scratch, t) => {
  const spec = await refiningCavity(scratch);
  const { stdout, stderr, columns } = await simulate(scratch, spec);
  const [passes, bars] = [await columns("passes"), await columns("error_bars")];
  const { frequency: [found] } = await columns("resonances");

  await t.step("the bar covers the error, and the result is the last pass's", async () => {
    assertEquals(Object.keys(passes).join(), "pass,cells,steps,seconds,indicator,change,error");
    assert(!/^warning/m.test(stderr), stderr);
    assertMatch(stderr, /pass 3 will have about [\d,]+ cells, and take[^]*pass 3: done/);
    assertMatch(stdout, /which reach the accuracy 1e-3[^]*leave out the model's errors/);
    assertLess(Math.abs(found / firstMode() - 1), passes.error.at(-1));
    assertLess(passes.error.at(-1), 1e-3);
    assertEquals(bars.real, [found]);
    const last = `pass_${passes.pass.at(-1)}`;
    for (const file of ["probes.csv", "mesh.msh"]) {
      assert(await scratch.read("case", file) === await scratch.read("case", last, file));
    }
  });

  await t.step("compare holds another Gmsh's result to the bars, and no time", async () => {
    cpSync(scratch.path("case"), scratch.path("other/case"), { recursive: true });
    const edit = async (file, from, to) =>
      scratch.write(`other/case/${file}`, (await scratch.read("case", file)).replace(from, to));
    const compared = async (expected, part) => {
      const result = await tetwave("compare", scratch.path("other/case"), scratch.path("case"));
      assertStringIncludes(result.stdout, part);
      assertEquals(result.status, expected);
    };
    await edit("passes.csv", /^(1,\d+,\d+),[^,]+/m, "$1,99");
    await compared(0, "AGREES");
    await edit("passes.csv", /^1,\d+/m, "1,7");
    await compared(1, "cells is 7");
    await edit("run.json", /(cavity.geo": ")[0-9a-f]{64}/, "$1other");
    await compared(0, "held to their error bars");
    await compared(0, "0.0001, or the error bars where meshes differ.");
    await edit("error_bars.csv", `,${found},0,`, `,${found + 2.1 * bars.error[0]},0,`);
    await compared(1, "their bars allow");
    await edit("error_bars.csv", "", "");
    await edit("passes.csv", /[^,]+\n$/, "0.002\n");
    await compared(1, "the last error bar is 0.002");
  });

  await t.step("the kept mesh runs again, even into its own folder", async () => {
    await Deno.remove(scratch.path("case", LIST_FILE));
    const file = scratch.path("case", "mesh.msh");
    const again = await simulate(scratch, { ...spec, accuracy: undefined, mesh: { file } });
    assertLess(Math.abs((await again.columns("resonances")).frequency[0] / found - 1), 1e-6);
    assert(existsSync(file) && !existsSync(scratch.path("case/pass_1/probes.csv")));
  });
});

test("a limit ends the passes with a warning, and --resume repeats none", async (scratch) => {
  const run = async (limits, ...flags) =>
    simulate(scratch, await refiningCavity(scratch, { within: 1e-7, ...limits }), ...flags);
  const stamp = () => statSync(scratch.path("case/pass_2/probes.csv")).mtimeMs;
  const first = await run({ passes: 2 });
  assertMatch(first.stderr, /^warning: .*accuracy 1e-7 is not reached.*limit of passes/m);
  assertStringIncludes(first.stdout, "do NOT reach");
  const [written, { cells }] = [stamp(), await first.columns("passes")];

  const second = await run({ cells: 2 * cells[1] }, "--resume");
  assertMatch(second.stderr, /^warning: .*not reached.*limit of cells/m);
  assertEquals(second.stderr.match(/^warning/gm).length, 1);
  const after = (await second.columns("passes")).cells;
  assertEquals([stamp(), after.slice(0, 2), after.length], [written, cells, 3]);
  assert(after[2] <= 2 * cells[1]);

  await scratch.write("case/mesh.msh", "edited");
  const third = await run({ cells: 2 * cells[1] }, "--resume");
  assertMatch(third.stderr, /^warning: .*mesh.msh has changed/m);
  assertEquals(await scratch.read("case/changed-1/mesh.msh"), "edited");
  assert(await scratch.read("case/mesh.msh") === await scratch.read("case/pass_3/mesh.msh"));
});

test("each value of a sweep has its own passes, and goes on after an interrupt", async (scratch) => {
  const sweep = { key: "mesh.numbers.w", values: [1, 1.3] };
  const spec = { ...await refiningCavity(scratch), sweep };
  const stop = new AbortController();
  const onProgress = (_, task) => /1.3: pass 2/.test(task) && stop.abort(new RangeError());
  const options = { ...ONE, out: scratch.path() };
  await assertRejects(
    () => compute(spec, { ...options, signal: stop.signal, onProgress }),
    RangeError,
  );
  const stamp = () => statSync(scratch.path("case/value_1/pass_3/probes.csv")).mtimeMs;
  const written = stamp();
  const result = await compute(spec, { ...options, resume: true });
  assertEquals([stamp(), result.warnings], [written, []]);
  for (const { value, accuracy, simulation: { resonances: [mode] } } of result.sweep) {
    assert(accuracy.reached && mode.meshError <= accuracy.error);
    assertLess(Math.abs(mode.frequency / firstMode(value) - 1), accuracy.error);
  }
});

test("what cannot be refined, or has nothing to hold, is refused", async (scratch) => {
  const spec = await refiningCavity(scratch);
  for (
    const [change, reason] of [
      [{ mesh: { box: [1, 0.8, 0.3], cells: 2 } }, "the mesh is fixed: a built-in box"],
      [{ mesh: { file: packagePath("cases/meshes/slab.msh") } }, "a finished mesh"],
      [{ mesh: { ...spec.mesh, curved: false } }, "does not follow the geometry"],
      [{ resonances: undefined }, "nothing to hold"],
      [{ time: { end: 20, step: 0.01 } }, "a step of its own"],
      [{ accuracy: 0 }, "at least"],
      [{ resonances: { between: [600, 950] } }, "more than the memory holds"],
      [{ accuracy: { within: 1e-3, cells: 10 } }, "more than accuracy.cells allows"],
    ]
  ) await assertRejects(() => checkCase({ ...spec, ...change }, ONE), InputError, reason);
});

Deno.test("verify skips a case that refines its mesh where Gmsh is missing", async () => {
  await using scratch = await scratchFolder();
  using _none = withVariable("TETWAVE_GMSH", scratch.path("none"));
  const path = packagePath("cases/refined_corner.jsonc");
  const { status, stdout } = await tetwave("verify", path, "--out", scratch.path());
  assertMatch(stdout, /^SKIPPED {2}refined_corner needs Gmsh/);
  assertEquals(status, 0);
});

test("a record that is too short for the accuracy is named", async (scratch) => {
  const spec = await refiningCavity(scratch, 1e-3);
  const late = [{ ...spec.sources[0], pulse: { frequency: 0.8, bandwidth: 0.2 } }];
  const { stderr } = await runCase(scratch, { ...spec, sources: late });
  assertMatch(stderr, /^warning: .*record is too short[^]*^warning: .*is not reached/m);
}, isNightly);

test("a solid model needs no size, and its report has the passes", async (scratch) => {
  const spec = await refiningCavity(scratch);
  gmsh(spec.mesh.file, "-0", "-o", scratch.path("cavity.step"));
  const { status, stderr } = await runAndReport(scratch, {
    ...spec,
    mesh: { file: "cavity.step" },
  });
  assertEquals(status, 0, stderr);
  assertMatch(await scratch.read("report.html"), /accuracy 1e-3 is reached[^]*case-passes/);
}, isNightly);

test("two wave ports share each mesh, from a start that they would refuse", async (scratch) => {
  const file = await scratch.write(
    "guide.geo",
    `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 0.3, 1.3};
    Physical Volume("air") = {1}; Physical Surface("a") = {5}; Physical Surface("b") = {6};
    Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeMax = 5;\n`,
  );
  const ports = [{ wave: "a" }, { wave: "b" }];
  const spec = { kind: "simulation", mesh: { file }, ports, frequencies: [0.7, 0.9] };
  const { network, accuracy, warnings } = await compute({ ...spec, accuracy: 3e-3 }, ONE);
  assertEquals([accuracy.reached, warnings], [true, []]);
  assertEquals(network.runs[1].unknowns, network.runs[2].unknowns);
  for (const [k, frequency] of network.frequencies.entries()) {
    const phase = -2 * Math.PI * Math.sqrt(frequency ** 2 - 0.25) * 1.3;
    const { real, imag } = network.s.S12;
    assertLess(Math.hypot(real[k] - Math.cos(phase), imag[k] - Math.sin(phase)), accuracy.error);
  }
}, isNightly);
