/** What an installed `tetwave` command must do, however it was installed. */
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertStringIncludes,
} from "@std/assert";
import { globSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { readRecords, type RunRecord } from "../../lib/results/record.ts";
import { packagePath, VERSION } from "../../lib/base/package_files.ts";
import values from "../../testdata/values.json" with { type: "json" };
import { LAUNCHERS } from "../../testing/mpi.ts";
import { execute, succeed } from "./process.ts";

export interface Installation {
  command: string;
  /** An empty folder outside the checkout, where the user stands. */
  cwd: string;
  env: Record<string, string>;
}

/** Runs a case of the user's own, and holds it against the independent implementation's values. */
async function runOwnCase(user: Installation, cells: 2 | 4, backend: string): Promise<RunRecord> {
  const file = `cube_h${cells}.msh` as const;
  const name = `own ${backend}`;
  await Deno.copyFile(packagePath(`testdata/${file}`), join(user.cwd, file));
  const spec = {
    kind: "convergence",
    meshes: [{ file, h: 1 / cells }],
    elements: ["EJ1"],
    solution: ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"],
    time: { end: 2, step: "0.02 * h" },
  };
  await Deno.writeTextFile(join(user.cwd, `${name}.json`), JSON.stringify(spec));
  await succeed([user.command, "run", `${name}.json`, "--backend", backend, "--out", name], user);
  const [{ record }] = await readRecords(join(user.cwd, name));
  const [row] = record.tables[0].rows;
  const expected = values[file].EJ1;
  assertEquals([record.backend.name, row.dofs], [backend, expected.dofs]);
  for (const [norm, error] of Object.entries(expected["divergence-free"])) {
    assertAlmostEquals(Number(row[norm]), error, 1e-4 * error, norm);
  }
  return record;
}

export async function tryCommand(test: Deno.TestContext, user: Installation): Promise<void> {
  const tetwave = (...args: string[]) => succeed([user.command, ...args], user);

  await test.step("gives its version, and exits with 2 on bad input", async () => {
    const expected = { status: 0, stdout: `tetwave ${VERSION}\n`, stderr: "" };
    assertEquals(await tetwave("--version"), expected);
    const { status, stderr } = await execute([user.command, "run", "absent.json"], user);
    assertEquals(status, 2);
    assertStringIncludes(stderr, "absent.json");
  });

  for (const [family, launcher] of LAUNCHERS) {
    const fn = async () => {
      const args = ["run", packagePath("cases/cfl.jsonc"), "--levels", "1", "--out", family];
      const [mpirun, job] = launcher!.job(2, [user.command, ...args, "--mpi", "--no-report"]);
      const { stdout: path } = await succeed(["which", mpirun]);
      const env = { ...user.env, ...job.env, PATH: user.env.PATH + delimiter + dirname(path) };
      await succeed([mpirun, ...job.args!], { ...user, env });
      const [{ record }] = await readRecords(join(user.cwd, family));
      assertEquals(record.backend.processes, 2);
    };
    await test.step({ name: `runs under the mpirun of ${family}`, ignore: !launcher, fn });
  }

  await test.step("reproduces the paper and writes the report with its images", async () => {
    const { stdout, stderr } = await tetwave("reproduce", "--levels", "1-2");
    assert(!stderr.includes("warning"), stderr);
    assertStringIncludes(stdout, "report.html");
    const out = join(user.cwd, "results/local");
    const records = (await readRecords(out)).map(({ record }) => record);
    assertEquals(records.map(({ name }) => name), [
      "cfl",
      "divergence_free",
      "non_divergence_free",
    ]);
    assertGreater(records[0].verdicts.filter(({ status }) => status === "pass").length, 0);
    const page = await Deno.readTextFile(join(out, "report.html"));
    for (const part of ["Chart.js v", "<canvas", "EJ1*"]) assert(page.includes(part), part);
    assertGreater(globSync("report/*.png", { cwd: out }).length, 0);
  });

  await test.step("runs the cavity starter, and shows it in 3D", async () => {
    await tetwave("init", "--starter", "cavity");
    await tetwave("run", "cavity.jsonc", "--out", "cavity");
    assertStringIncludes(
      await Deno.readTextFile(join(user.cwd, "cavity/report.html")),
      'id="three"',
    );
  });

  await test.step("meshes a geometry and keeps the mesh, or says how to install Gmsh", async () => {
    const box = 'SetFactory("OpenCASCADE"); side = 1; Box(1) = {0, 0, 0, side, 1, 1};';
    await Deno.writeTextFile(join(user.cwd, "box.geo"), box);
    const command = [user.command, "mesh", "box.geo", "--set", "side=2", "--size", "1", "--json"];
    const mesh = (program: string) => {
      const env = { ...user.env, XDG_CACHE_HOME: join(user.cwd, "cache"), TETWAVE_GMSH: program };
      return execute(command, { ...user, env });
    };
    const absent = join(user.cwd, "no gmsh");
    assertStringIncludes((await mesh(absent)).stderr, "apt install gmsh");
    const { stdout: gmsh } = await succeed(["which", "gmsh"]);
    for (const program of [gmsh.trim(), absent]) {
      const { stdout, stderr } = await mesh(program);
      assertEquals(stderr.replace(/^meshing .*\n/gm, ""), "");
      assertAlmostEquals(JSON.parse(stdout).volume, 2, 1e-12);
    }
  });

  await test.step("runs a user's case on all threads", async () => {
    const { backend } = await runOwnCase(user, 4, "cpu");
    assertEquals(backend.threads, navigator.hardwareConcurrency);
  });

  await test.step("runs a user's case on the GPU", async () => {
    await runOwnCase(user, 2, "gpu");
  });
}
