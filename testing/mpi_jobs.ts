/** Runs real jobs under both MPI libraries: `deno task test testing/mpi_jobs.ts`. */
import {
  assert,
  assertEquals,
  assertGreater,
  assertLess,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SMALL_CFL } from "./cases.ts";
import { scratchFolder, tetwave } from "./command.ts";
import { hasGmsh, meshingFolder } from "./gmsh.ts";
import { refiningCavity } from "./refining.ts";
import { hasMeshio, readWithMeshio } from "./meshio.ts";
import { assertSameTables, LAUNCHERS, onlyError, startJob, TASK } from "./mpi.ts";
import { loadedLine } from "./wire_line.ts";
import { packagePath } from "../lib/base/package_files.ts";
import { readTable } from "../lib/formats/csv.ts";
import { piecesOfPvtu } from "../lib/formats/pvtu.ts";
import { readCheckpoint } from "../lib/kinds/simulation/store/checkpoint.ts";

/** Curved cells, local steps, a port, a layer, a dispersive medium, snapshots and a phasor. */
const POST = packagePath("testdata/mpi/post.json");
const MAIN = packagePath("lib/cli/main.ts");
const ANY = [...LAUNCHERS.values()].find(Boolean);

const runArguments = (out, ...rest) => ["run", ...rest, "--out", out, "--no-report"];
const underMpi = (launcher, processes, out, ...rest) =>
  startJob(launcher, processes, [...TASK, ...runArguments(out, ...rest), "--mpi"]);

function assertSuccess({ status, stderr }) {
  assertEquals(status, 0, stderr);
}

/** Each process first runs a line of shell, which knows its `rank`, and may change `flags`. */
function withPrelude(prelude, args) {
  const script = "rank=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}; flags=-A; deno=$1; shift; " +
    `${prelude}; exec "$deno" run $flags "$@"`;
  return ["sh", "-c", script, "sh", Deno.execPath(), MAIN, ...args];
}

/** Sends a signal to the last process of a job as soon as a file exists. */
async function signalledJob(launcher, processes, scratch, { file, signal }, args) {
  const program = withPrelude(`echo $$ > '${scratch.path("pid")}'$rank`, [...args, "--mpi"]);
  let hasEnded = false;
  const job = startJob(launcher, processes, program).finally(() => {
    hasEnded = true;
  });
  while (!hasEnded && !existsSync(file)) await new Promise((resolve) => setTimeout(resolve, 2));
  if (!hasEnded) Deno.kill(Number(await scratch.read(`pid${processes - 1}`)), signal);
  return await job;
}

/** Each tetrahedron's corners and its E there, in an order that does not depend on the file's. */
function cellsOf(paths) {
  return paths.map(readWithMeshio).flatMap(({ points, pointData }) =>
    Array.from({ length: points.length / 4 }, (_, cell) => ({
      place: String(points.slice(4 * cell, 4 * cell + 4)),
      field: pointData.E.slice(4 * cell, 4 * cell + 4).flat(),
    }))
  ).sort((a, b) => a.place < b.place ? -1 : 1);
}

function assertSameField(index, plainFile) {
  const pieces = piecesOfPvtu(readFileSync(index, "utf8")).map((name) =>
    join(dirname(index), name)
  );
  const [found, expected] = [cellsOf(pieces), cellsOf([plainFile])];
  assertEquals(found.map(({ place }) => place), expected.map(({ place }) => place));
  const [own, plain] = [found, expected].map((cells) => cells.flatMap(({ field }) => field));
  const difference = Math.max(...own.map((value, i) => Math.abs(value - plain[i])));
  assertLess(difference, 1e-10 * Math.max(...plain));
}

Deno.test("a run under MPI is a plain run", { ignore: !ANY }, async (test) => {
  await using scratch = await scratchFolder();
  const plain = scratch.path("plain");
  assertSuccess(await tetwave(...runArguments(plain, POST), "--threads", "1"));
  const { values } = JSON.parse(await scratch.read("plain/post/run.json")).runs[0];
  assertGreater(values.local_steps.tetrahedra.length, 2);

  for (const [family, launcher] of LAUNCHERS) {
    for (const processes of [1, 2, 3, 5]) {
      const name = `${family} on ${processes}`;
      const fn = async () => {
        const threads = processes === 2 ? "2" : "1";
        const out = scratch.path(name);
        const job = await underMpi(launcher, processes, out, POST, "--threads", threads);
        assertSuccess(job);
        assertEquals(job.stdout.match(/^Results: /gm).length, 1);
        assertSameTables(out, plain);
        const { backend, runs } = JSON.parse(await scratch.read(name, "post/run.json"));
        assertEquals(backend.processes, processes);
        for (const key of ["indicator", "layer"]) {
          assertLess(Math.abs(runs[0].values.mesh_error[key] / values.mesh_error[key] - 1), 1e-6);
        }
      };
      await test.step({ name: `${name} agrees to 1e-10`, ignore: !launcher, fn });
    }
  }
  await test.step({
    name: "the pieces of a snapshot hold each tetrahedron once, with its field",
    ignore: !hasMeshio,
    fn: () =>
      assertSameField(
        scratch.path(`${ANY.family} on 3`, "post/port_1/fields/0003.pvtu"),
        join(plain, "post/port_1/fields/0003.vtu"),
      ),
  });
});

Deno.test("a checkpoint goes from 3 processes to none, and on to 2", { ignore: !ANY }, async () => {
  await using scratch = await scratchFolder();
  const plain = scratch.path("plain");
  assertSuccess(await tetwave(...runArguments(plain, POST), "--threads", "1"));
  const out = scratch.path("resumed");
  const inRun = (file) => join(out, "post/port_1", file);
  const nextStep = async () => (await readCheckpoint(inRun("checkpoint.bin"))).header.next;
  const args = runArguments(out, POST, "--threads", "1", "--resume");
  const interruptedAt = (file) => [
    ...["env", `INTERRUPT_AT=${inRun(file)}`, Deno.execPath(), "run", "-A"],
    ...["--preload", packagePath("testing/interrupt_at_file.ts"), MAIN, ...args],
  ];
  // Only the last process writes that piece, and the others must hear of its signal.
  const job = await startJob(ANY, 3, [...interruptedAt("fields/0001_3_of_3.vtu"), "--mpi"]);
  assertMatch(onlyError(job), /interrupted at t/);
  const first = await nextStep();
  assertGreater(first, 0);

  const [program, ...rest] = interruptedAt("fields/0002.vtu");
  assertEquals((await new Deno.Command(program, { args: rest }).output()).code, 3);
  assertGreater(await nextStep(), first);

  assertSuccess(await underMpi(ANY, 2, out, POST, "--resume"));
  assertSameTables(out, plain);
  const listed = [...readFileSync(inRun("fields.pvd"), "utf8").matchAll(/file="(.*?)"/g)];
  assertEquals(listed.map(([, file]) => file.slice(7)), [
    "0000.pvtu",
    "0001.pvtu",
    "0002.vtu",
    "0003.pvtu",
  ]);
  assert(listed.every(([, file]) => existsSync(inRun(file))));
});

Deno.test(
  "all processes follow the leader's results to further runs",
  { ignore: !ANY },
  async () => {
    await using scratch = await scratchFolder();
    const program = [Deno.execPath(), "run", "-A", packagePath("testing/halving_kind.ts")];
    const run = async (refused) => {
      const file = await scratch.write("a.json", { kind: "halving", start: 24, refused });
      return await startJob(ANY, 2, [...program, ...runArguments(scratch.path(), file), "--mpi"]);
    };
    assertStringIncludes(onlyError(await run(3)), "pass 3 is refused");
    const again = await run(3);
    assertStringIncludes(again.stderr, "resuming: 4 finished runs");
    assertStringIncludes(onlyError(again), "pass 3 is refused");
    assertSuccess(await run());
    assertMatch(await scratch.read("a/parts.csv"), /pass 2b,2\npass 3a,2\npass 3b,1\n$/);
  },
);

const PULSE = { frequency: 0.4, bandwidth: 1.5 };
const BOX = {
  kind: "simulation",
  mesh: { box: [2, 2, 2], cells: 3 },
  probes: { p: [1.1, 0.9, 1] },
};
const FEATURES = {
  planeWave: {
    ...BOX,
    boundaries: { "*": "absorbing" },
    sources: [{ plane_wave: [3, 4, 0], polarization: [0, 0, 1], pulse: PULSE }],
    time: { end: 4 },
  },
  farField: {
    ...BOX,
    mesh: { box: [2, 2, 2], cells: 5 },
    boundaries: { "*": "absorbing" },
    sources: [{ dipole: [1, 1, 1], direction: [1, 2, 3], pulse: PULSE }],
    far_field: { frequencies: [0.5], theta: [30, 90], phi: [0, 70] },
    time: { end: 4 },
  },
  periodic: {
    ...BOX,
    periodic: [["xmin", "xmax"]],
    materials: { "*": { sigma: 0.1 } },
    sources: [{ current: [0, "sin(x - t) * exp(-(t - 1)^2)", "y * t"] }],
    time: { end: 2 },
  },
  // The parts differ in the layer's materials, and in the axes along which it is stretched.
  layer: {
    ...BOX,
    mesh: { file: packagePath("cases/meshes/halves_4.msh") },
    materials: { left: { epsilon: 1 }, right: { epsilon: 4 } },
    pml: { thickness: 0.25, sides: ["xmax", "ymax"] },
    sources: [{
      dipole: [0.4, 0.4, 0.5],
      direction: [1, 2, 3],
      pulse: { frequency: 1, bandwidth: 4 },
    }],
    probes: { p: [0.9, 0.8, 0.4] },
    time: { end: 1.2, local: false },
  },
  cfl: { ...SMALL_CFL, elements: ["EJ1", "N1"], expect: [] },
};
/** These solve linear systems, to 1e-11 of the field in a norm that depends on the parts. */
const PROJECTED = {
  initial: {
    ...BOX,
    initial: [0, 0, "sin(pi*x/2) * sin(pi*y/2) * cos(2.2*t + 1)"],
    time: { end: 1 },
  },
  convergence: {
    kind: "convergence",
    meshes: { cube: "jittered", levels: [1] },
    elements: ["EJ1"],
    solution: ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"],
    time: { end: 0.2, step: "0.02 * h" },
  },
};

for (
  const [title, cases, tolerance] of [
    ["plane waves, far fields, periodic faces, layers and cfl cases", FEATURES, 1e-10],
    ["initial fields and convergence cases", PROJECTED, 1e-8],
  ]
) {
  Deno.test(`3 processes give a plain run's ${title}`, { ignore: !ANY }, async () => {
    await using scratch = await scratchFolder();
    const files = await Promise.all(
      Object.entries(cases).map(([name, spec]) => scratch.write(`${name}.json`, spec)),
    );
    const job = underMpi(ANY, 3, scratch.path("spread"), ...files);
    assertSuccess(
      await tetwave(...runArguments(scratch.path("plain"), ...files), "--threads", "1"),
    );
    assertSuccess(await job);
    assertSameTables(scratch.path("spread"), scratch.path("plain"), tolerance);
  });
}

const ENDLESS = {
  ...BOX,
  sources: [{ dipole: [1, 1, 1], direction: [1, 2, 3], pulse: PULSE }],
  time: { end: 5e4 },
  fields: { every: 10 },
};

for (const [family, launcher] of LAUNCHERS) {
  const options = { ignore: !launcher };

  Deno.test(`${family}: one process's failure ends the job with one message`, options, async () => {
    await using scratch = await scratchFolder();
    const args = runArguments(scratch.path(), await scratch.write("a.json", ENDLESS), "--mpi");
    const readOnly = withPrelude('[ $rank = 1 ] && flags="-A --deny-write"', args);
    const job = await startJob(launcher, 2, readOnly);
    assertMatch(onlyError(job), /^error: process 1 of 2: a: EJ1: cannot write .*0000_2_of_2\.vtu/);
    assertEquals(job.status, 3);
    assertEquals((await readCheckpoint(scratch.path("a/checkpoint.bin"))).header.finished, false);
  });

  Deno.test(
    `${family}: a killed process ends the job, and the checkpoint is whole`,
    options,
    async () => {
      await using scratch = await scratchFolder();
      const args = runArguments(scratch.path(), await scratch.write("a.json", ENDLESS));
      const kill = { file: scratch.path("a/fields/0002.pvtu"), signal: "SIGKILL" };
      const { status, stdout, stderr } = await signalledJob(launcher, 2, scratch, kill, args);
      assert(status !== 0);
      assertMatch(stdout + stderr, /signal 9/);
      assertEquals((await readCheckpoint(scratch.path("a/checkpoint.bin"))).header.finished, false);
    },
  );
}

Deno.test("passes under MPI make the same meshes", { ignore: !ANY || !hasGmsh }, async () => {
  await using scratch = await meshingFolder();
  const path = await scratch.write("a.json", await refiningCavity(scratch));
  assertSuccess(await tetwave(...runArguments(scratch.path("plain"), path), "--threads", "1"));
  for (const flags of [[], ["--resume"]]) {
    assertSuccess(await underMpi(ANY, 2, scratch.path("team"), path, "--threads", "1", ...flags));
    assert(await scratch.read("team/a/mesh.msh") === await scratch.read("plain/a/mesh.msh"));
    const found = await tetwave("compare", scratch.path("team"), scratch.path("plain"));
    assertEquals(found.status, 0, found.stdout);
  }
});

Deno.test("what all processes refuse is said once", { ignore: !ANY }, async () => {
  await using scratch = await scratchFolder();
  const job = await underMpi(ANY, 2, scratch.path(), POST, "--backend", "gpu");
  assertStringIncludes(onlyError(job), "--mpi steps on the CPU only");
  assertEquals(job.status, 2);
});

Deno.test("a module's library wins over the system's, and its failure is not passed over", {
  ignore: !LAUNCHERS.get("MPICH") || Deno.build.os !== "linux",
}, async () => {
  await using scratch = await scratchFolder();
  const args = ["run", await scratch.write("a.json", SMALL_CFL), "--mpi", "--dry-run"];
  const job = async () => {
    const program = ["env", `LD_LIBRARY_PATH=${scratch.path()}`, ...TASK, ...args];
    return (await startJob(LAUNCHERS.get("MPICH"), 1, program)).stderr;
  };
  const [, systems] = (await job()).match(/^plan: 1 MPI process on (\S+) \(MPICH/m);
  // Each name must win, whichever the system's has.
  for (const name of ["libmpi.so.12", "libmpich.so.12"]) {
    await Deno.copyFile(systems, scratch.path(name));
    assertStringIncludes(await job(), `on ${scratch.path(name)} (MPICH`);
    await scratch.write(name, "no library");
    assertStringIncludes(await job(), `${scratch.path(name)}: file too short`);
    await Deno.remove(scratch.path(name));
  }
});

Deno.test("wires give the same on three processes", { ignore: !ANY || !hasGmsh }, async () => {
  await using scratch = await meshingFolder();
  const path = await scratch.write("line.json", loadedLine());
  const [plain, out] = [scratch.path("plain"), scratch.path("three")];
  assertSuccess(await tetwave(...runArguments(plain, path), "--threads", "1"));
  assertSuccess(await underMpi(ANY, 3, out, path, "--threads", "1"));
  assertSameTables(out, plain, 1e-6);
});

Deno.test(
  "in f32 all processes share their units, and give the S of f64",
  { ignore: !ANY },
  async () => {
    await using scratch = await scratchFolder();
    assertSuccess(await tetwave(...runArguments(scratch.path("f64"), POST), "--threads", "1"));
    const flags = ["--threads", "1", "--precision", "f32"];
    assertSuccess(await underMpi(ANY, 3, scratch.path("f32"), POST, ...flags));
    const [double, single] = await Array.fromAsync(
      ["f64", "f32"],
      async (name) => (await readTable(scratch.path(name, "post/s_parameters.csv"))).rows,
    );
    assertGreater(double.length, 0);
    double.forEach(({ real, imag }, k) =>
      assertLess(Math.hypot(single[k].real - real, single[k].imag - imag), 1e-4)
    );
  },
);
