import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertStringIncludes,
} from "@std/assert";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../../../testing/command.ts";
import { runCase, simulate, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { decodeScene, SCENE_SIZE } from "../../../../results/scene.ts";
import { simulation } from "../../simulation.ts";

const BOX = [1, 0.8, 0.3];
const EPSILON_0 = 8.8541878188e-12;

async function solve(spec) {
  await using scratch = await scratchFolder();
  await simulate(scratch, spec);
  assert(!existsSync(scratch.path("case", "slices.bin")));
  const record = JSON.parse(await scratch.read("case", "run.json"));
  return {
    scene: decodeScene(await Deno.readFile(scratch.path("case", "view.json.gz"))),
    figures: await simulation.drawSeries(record.case, record, scratch.path("case")),
    values: record.runs[0].values,
  };
}

/** The root mean square of a frame's distance from `exact`, on the first slice of the box. */
function distance({ slices: [slice] }, { levels, peaks }, exact) {
  const bytes = Buffer.from(levels[0], "base64");
  const squares = [...new Set(slice.triangles)].map((k) => {
    const [x, y] = [0, 1].map((axis) => slice.points[3 * k + axis] / SCENE_SIZE + BOX[axis] / 2);
    return (peaks[0] * (bytes[k] / 255) ** 3 - Math.abs(exact(x, y))) ** 2;
  });
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
}

const mode = (m, n) => (x, y) => Math.sin(m * Math.PI * x) * Math.sin(n * Math.PI * y / BOX[1]);
const FIRST = "sin(pi*x) * sin(pi*y/0.8)";
const SECOND = "sin(2*pi*x) * sin(pi*y/0.8)";
const CAVITY = { kind: "simulation", mesh: { box: BOX, cells: 5 }, view: { z: [0.13] } };

Deno.test("the slices in time show a standing wave, and its energy is in joules", async () => {
  const { scene, figures } = await solve({
    ...CAVITY,
    mesh: { ...CAVITY.mesh, unit: "m" },
    materials: { "*": { epsilon: 4 } },
    initial: [0, 0, `3 * ${FIRST}`],
    time: { end: "25 ns" },
  });
  const omega = Math.PI * Math.hypot(1, 1 / 0.8) * 0.299792458 / 2;
  const [{ frames }] = scene.films;
  assertEquals([scene.slices[0].label, frames[0].label], ["z = 130 mm", "t = 0 s"]);
  for (const frame of frames) {
    const [, number, unit] = frame.label.match(/= (\S+) (\S+)/);
    const swing = 3 * Math.cos(omega * number * (unit === "ps" ? 1e-3 : 1));
    assertLess(distance(scene, frame, (x, y) => swing * mode(1, 1)(x, y)), 0.12);
  }
  const { y, series: [{ points }] } = figures.at(-1);
  const joules = 4 * EPSILON_0 * 3 ** 2 / 2 * (1 * 0.8 * 0.3) / 4;
  assertEquals([y.label, y.log], ["energy (J)", true]);
  assertAlmostEquals(points.at(-1)[1] / joules, 1, 0.01);
});

Deno.test("two modes are told apart, each with its own shape and height", async () => {
  const { scene, figures } = await solve({
    ...CAVITY,
    initial: [0, 0, `2 * ${FIRST} + 0.5 * ${SECOND}`],
    probes: { a: [0.3, 0.4, 0.1] },
    resonances: { between: [0.6, 1.3] },
    time: { end: 8 },
  });
  const { frames } = scene.films.find(({ subject }) => subject === "resonance");
  assertEquals(frames.length, 2);
  assertAlmostEquals(Number(frames[0].label), Math.hypot(1, 1.25) / 2, 1e-3);
  assertLess(distance(scene, frames[0], (x, y) => 2 * mode(1, 1)(x, y)), 0.06);
  assertLess(distance(scene, frames[1], (x, y) => 0.5 * mode(2, 1)(x, y)), 0.04);
  const energy = (2 ** 2 + 0.5 ** 2) / 2 * (1 * 0.8 * 0.3) / 4;
  assertAlmostEquals(figures.at(-1).series[0].points.at(-1)[1] / energy, 1, 0.1);
});

Deno.test("a matched line has a flat spectrum, and a field of one size at a frequency", async () => {
  const { scene, figures } = await solve({
    kind: "simulation",
    mesh: { box: [0.1, 0.1, 0.4], cells: 3 },
    boundaries: { ymin: "pmc", ymax: "pmc", zmin: "absorbing", zmax: "absorbing" },
    sources: [{
      surface_current: [2, 0, 0],
      group: "zmin",
      pulse: { frequency: 0.6, bandwidth: 0.5 },
    }],
    probes: { a: [0.05, 0.04, 0.2] },
    phasors: { frequencies: [0.6] },
    time: { end: 12 },
  });
  // The sheet sees the line and the absorbing wall in parallel, so E is half of its current.
  const { peaks, tops } = scene.films.find(({ subject }) => subject === "frequency").frames[0];
  for (const size of [...peaks, ...tops]) assertAlmostEquals(size, 1, 0.05);
  const [{ x, series: [{ points }] }] = figures;
  assert(x.min < 0.3 && x.max > 1.1);
  for (const [, decibels] of points) assertAlmostEquals(decibels, 0, 0.2);
  assertEquals(scene.parts.map(({ role }) => role).sort(), [
    ...["absorbing", "absorbing", "conductor", "error", "pmc", "pmc", "probe", "source"],
  ]);
});

Deno.test("without frames the device is still stored", async () => {
  const { scene } = await solve({ ...SMALL_SIMULATION, view: { frames: 0 } });
  assertEquals([scene.films, scene.parts.length], [[], 4]);
});

Deno.test("a plane that misses the mesh is refused", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr } = await runCase(scratch, { ...SMALL_SIMULATION, view: { y: [8] } });
  assertEquals(status, 2);
  assertStringIncludes(stderr, "the plane y = 8 misses the mesh, which reaches from 0 to 0.8");
});
