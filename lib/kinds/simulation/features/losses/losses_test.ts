import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { checkCase, InputError, runCase } from "../../../../../mod.ts";
import { scratchFolder } from "../../../../../testing/command.ts";
import { nightlyGpuTest } from "../../../../../testing/gpu.ts";
import { brickMesh, layeredLine, runOn } from "../../../../../testing/lines.ts";
import { GUIDE_BOUNDARIES, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { stretchOf } from "../../../../base/stored_bytes.ts";
import {
  add,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  scale,
  squareRoot,
  subtract,
} from "../../../../linalg/complex.ts";
import { readCheckpoint, writeCheckpoint } from "../../store/checkpoint.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import { splitSums } from "../../store/packed_sums.ts";

const run = (spec, options) => runCase(spec, { threads: 1, ...options });

function assertPowers(rows, expected, tolerance) {
  assertEquals(rows.map(({ sink }) => sink), [...Object.keys(expected), "remainder"]);
  for (const { sink, power } of rows) {
    assertAlmostEquals(power, expected[sink] ?? 0, tolerance, `${sink} takes ${power}`);
  }
}

/** The voltage and the current at the start of a lossy line of the length 2, from those at its end. */
function carriedBack([voltage, current], { epsilon, sigma }, frequency) {
  const omega = 2 * Math.PI * frequency;
  const index = squareRoot(complex(epsilon, -sigma / omega));
  const [forward, backward] = [1, -1].map((sign) =>
    multiply(
      scale(1 / 2, add(voltage, scale(sign, divide(current, index)))),
      fromPolar(Math.exp(-sign * 2 * omega * index.im), sign * 2 * omega * index.re),
    )
  );
  return [add(forward, backward), multiply(index, subtract(forward, backward))];
}

async function assertLossyLine(more, options) {
  const materials = { layer0: { epsilon: 1, sigma: 0.05 }, layer1: { epsilon: 2, sigma: 0.2 } };
  const [near, far, frequency] = [1.5, 0.5, 0.04];
  const { tables, warnings } = await runOn(layeredLine([1, 1, 2, 2], [near, far]), {
    materials,
    frequencies: [0.02, 0.06],
    phasors: { frequencies: [frequency] },
    ...more,
  }, options);
  assertEquals(warnings, []);
  for (const port of [1, 2]) {
    const [own, other] = port === 1 ? [near, far] : [far, near];
    const [first, second] = port === 1 ? ["layer0", "layer1"] : ["layer1", "layer0"];
    const end = [complex(1), complex(1 / other)];
    const middle = carriedBack(end, materials[second], frequency);
    const start = carriedBack(middle, materials[first], frequency);
    const incident = magnitude(add(start[0], scale(own, start[1]))) ** 2 / (4 * own);
    const flow = ([v, i]) => (v.re * i.re + v.im * i.im) / incident;
    const expected = { layer0: 0, layer1: 0, "port 1": 0, "port 2": 0 };
    Object.assign(expected, {
      [first]: flow(start) - flow(middle),
      [second]: flow(middle) - flow(end),
      [`port ${3 - port}`]: flow(end),
      reflection: 1 - flow(start),
    });
    assertPowers(tables.losses.filter((row) => row.port === port), expected, 1e-3);
  }
}

Deno.test("a lossy line shares each port's watt as the telegrapher's equations say", async () => {
  await assertLossyLine({});
  await assertLossyLine({ element: "N1" });
});

nightlyGpuTest("f32", "a lossy line shares each port's watt", () => {
  return assertLossyLine({}, { backend: "gpu", precision: "f32" });
});

Deno.test("a guide's budget is its mode's loss, within the echo of a wave port that it warns of", async () => {
  const [sigma, length, frequency] = [0.1, 1.5, 0.8];
  // The decay of TE10 is σ Z / 2, for a small loss.
  const passed = Math.exp(-sigma * length / Math.sqrt(1 - (0.5 / frequency) ** 2));
  const guide = {
    mesh: brickMesh(
      [4, 1, 10],
      { near: ([, , z]) => z === 0, far: ([, , z]) => z === 10 },
      { air: ([, , z]) => z < 2 || z > 8, lossy: ([, , z]) => z > 2 && z < 8 },
      (point) => point.map((x) => x / 4),
    ),
    spec: { materials: { air: {}, lossy: { sigma } }, ports: [{ wave: "near" }, { wave: "far" }] },
  };
  const budgetIn = async (frequencies, asked) => {
    const { tables, warnings } = await runOn(guide, {
      frequencies,
      phasors: { frequencies: asked },
    });
    const rows = tables.losses.filter(({ port }) => port === 1);
    return { rows, said: warnings.join("\n") };
  };
  const narrow = await budgetIn([0.79, 0.81], [frequency]);
  const shares = { lossy: 1 - passed, "port 1": 0, "port 2": passed, reflection: 0 };
  assertPowers(narrow.rows, shares, 3e-3);
  assertEquals(narrow.said, "");

  const wide = await budgetIn([0.45, 0.55, 0.85], [0.45, frequency]);
  assertMatch(wide.said, /port 1 is left out below its cut-off at 0\.(5|49)/);
  const stated = Number(wide.said.match(/port 1 holds an echo.* may be (\S+) %/)[1]) / 100;
  assertPowers(wide.rows, shares, stated);
});

const PULSE = { frequency: 0.06, bandwidth: 0.1 };
/** A line with a film of the conductance 1/2 across it, between an absorbing end and a layer. */
const FILM = {
  mesh: brickMesh([1, 1, 12], {
    bottom: ([x]) => x === 0,
    top: ([x]) => x === 1,
    "=film": ([, , z]) => z === 7,
    radiation: ([, , z]) => z === 12,
    far: ([, , z]) => z === 0,
  }),
  spec: {
    boundaries: {
      bottom: "pec",
      top: "pec",
      far: "pec",
      "=film": { resistance: 2 },
      radiation: "absorbing",
      "*": "pmc",
    },
    pml: { thickness: 4, sides: ["zmin"] },
    time: { end: 110 },
    phasors: { frequencies: [0.05] },
  },
};

Deno.test("a film, an absorbing end and the layer share what a current or a wave gives", async () => {
  await using scratch = await scratchFolder();
  // 3 A/m on the film see the conductances 1/2, 1 and 1 in parallel, so E is 1.2.
  const current = { surface_current: [3, 0, 0], group: "=film", pulse: PULSE };
  const driven = await runOn(FILM, { sources: [current] }, { out: scratch.path() });
  const parts = { "=film": 0.36, "boundaries.radiation": 0.72, radiation: 0.72 };
  assertPowers(driven.tables.losses, parts, 3e-3);
  const text = await scratch.read("case", "losses.csv");
  assertMatch(text, /^frequency,port,sink,power\n0.05,,'=film,0.3/);

  // Of a wave of 5, the film scatters 1 each way, and keeps a field of 4.
  const wave = { plane_wave: [0, 0, -1], polarization: [1, 0, 0], amplitude: 5, pulse: PULSE };
  const lit = await runOn(FILM, { sources: [wave] });
  assertPowers(
    lit.tables.losses,
    { "=film": 4, "boundaries.radiation": 0.5, radiation: 0.5 },
    0.01,
  );
});

const GUIDE = {
  kind: "simulation",
  mesh: { box: [1, 1, 4], cells: 2 },
  materials: { "*": { sigma: 0.05 } },
  boundaries: GUIDE_BOUNDARIES,
  sources: [{ surface_current: [2, 0, 0], group: "zmin", pulse: PULSE }],
  time: { end: 110 },
  phasors: { frequencies: [0.05], fields: false, power: [{ group: "zmax" }] },
};

Deno.test("a run resumes to the same budget, or without one if its checkpoint lacks the sums", async () => {
  await using scratch = await scratchFolder();
  const whole = await run(GUIDE);
  const interrupt = async (out) => {
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.4 && controller.abort();
    await assertRejects(
      () => run(GUIDE, { out, signal: controller.signal, onProgress }),
      DOMException,
    );
  };
  await interrupt(scratch.path("new"));
  for (const _ of ["interrupted", "finished"]) {
    const { tables, warnings } = await run(GUIDE, { out: scratch.path("new"), resume: true });
    assertEquals([tables.losses, warnings], [whole.tables.losses, []]);
  }

  // Earlier releases kept the phasors' sums alone, and no names.
  await interrupt(scratch.path("old"));
  const path = scratch.path("old", "case", "checkpoint.bin");
  const { header: { transformNames, ...header }, state, transforms } = await readCheckpoint(path);
  assert(state && header.next > 0);
  assertEquals(transformNames, [null, "losses", "indicator"]);
  const [{ length }] = splitSums(transforms);
  await writeCheckpoint(path, {
    header,
    state,
    transforms: stretchOf(transforms, 0, DOUBLE + length),
  });
  const { tables, warnings } = await run(GUIDE, { out: scratch.path("old"), resume: true });
  assertEquals([tables.losses, tables.power], [undefined, whole.tables.power]);
  assertMatch(warnings.join(), /power budget is left out, since the checkpoint lacks its sums/);
});

Deno.test("a run that is cut short leaves a remainder, and says so", async () => {
  const { warnings } = await run({ ...GUIDE, time: { end: 24 } });
  assertMatch(warnings.join("\n"), /power budget leaves a remainder of/);
});

Deno.test("a budget that would more than double the memory is left out, not refused", async () => {
  const plan = await checkCase({
    ...GUIDE,
    mesh: { ...GUIDE.mesh, cells: 6 },
    phasors: { ...GUIDE.phasors, frequencies: { from: 0.03, to: 0.09, points: 5000 } },
  }, { threads: 1 });
  assertMatch(JSON.stringify(plan), /no power budget: it would take about/);
});

Deno.test("a share is refused for an unknown sink, and where there is no budget", async () => {
  const expect = [{ of: "loss_share", sink: "ymin", between: [0, 1] }];
  const ringing = { ...GUIDE.phasors, ringing: true, frequencies: [0.1] };
  for (
    const [spec, message] of [
      [GUIDE, '"ymin" is no sink of this case. Those are "*", "zmin", "zmax"'],
      [{ ...GUIDE, phasors: ringing }, "needs a power budget"],
      [SMALL_SIMULATION, "needs a power budget"],
    ]
  ) {
    await assertRejects(() => checkCase({ ...spec, expect }, { threads: 1 }), InputError, message);
  }
});
