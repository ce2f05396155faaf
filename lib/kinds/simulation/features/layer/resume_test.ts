/** A run that is interrupted while its pulse is in the layer. */
import { assert, assertEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { Frame } from "../../../../../testing/frame.ts";
import { nightlyGpuTest } from "../../../../../testing/gpu.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";
import { largest } from "../../../../../testing/simulation.ts";

const frame = new Frame({ shift: [3, -2, 5], scale: 0.4, unit: "mm" });
const [FREQUENCY, BANDWIDTH] = [0.04, 0.1];
const WIDTH = Math.sqrt(2 * Math.LN2) / (Math.PI * BANDWIDTH);
const END = 60;

/** The manual's p(t). */
function pulseAt(time) {
  const [omega, u] = [2 * Math.PI * FREQUENCY, time - 6 * WIDTH];
  return (Math.cos(omega * u) - u * Math.sin(omega * u) / (omega * WIDTH ** 2)) *
    Math.exp(-((u / WIDTH) ** 2) / 2);
}

/** Runs a case whole, and in two parts. The snapshots make a batch of steps end at the half. */
async function wholeAndResumed({ mesh, spec }, options = {}) {
  await using scratch = await scratchFolder();
  const more = {
    mesh: { file: "held", unit: frame.unit },
    time: { end: frame.time(END) },
    fields: { every: frame.time(END / 2) },
  };
  const run = (own) => runOn({ mesh, spec }, more, { ...options, ...own });
  const whole = await run({ out: scratch.path("whole") });
  const out = scratch.path("parts");
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.48 && controller.abort();
  await assertRejects(() => run({ out, signal: controller.signal, onProgress }), DOMException);
  const rows = (await scratch.read("parts", "case", "probes.csv")).split("\n").length;
  const share = rows / whole.simulation.steps;
  assert(0.45 < share && share < 0.55, `it stopped at ${share} of its steps`);
  const resumed = await run({ out, resume: true });
  assertEquals(resumed.warnings, whole.warnings);
  const record = JSON.parse(await scratch.read("parts", "case", "run.json"));
  return { whole: whole.simulation, resumed: resumed.simulation, record };
}

const LINE = {
  mesh: brickMesh(
    [1, 1, 8],
    {
      bottom: ([x]) => x === 0,
      top: ([x]) => x === 1,
      near: ([, , z]) => z === 8,
      far: ([, , z]) => z === 0,
    },
    {},
    frame.point,
  ),
  spec: {
    boundaries: { bottom: "pec", top: "pec", near: "absorbing", far: "pec", "*": "pmc" },
    pml: { thickness: 4 * frame.scale, sides: ["zmin"] },
    sources: [{
      surface_current: frame.field("magneticField", ["2", "0", "0"]),
      group: "near",
      pulse: frame.pulse(FREQUENCY, BANDWIDTH),
    }],
    probes: { a: frame.point([0.3, 0.6, 5.5]) },
  },
};

async function assertEndlessLine(options) {
  const { resumed: { signals: { t, a_ex } } } = await wholeAndResumed(LINE, options);
  const misses = Array.from(a_ex, (value, n) => value + pulseAt(t[n] / frame.size("time") - 2.5));
  assertLess(largest(misses), 3e-3);
}

Deno.test("a line that ends in the layer has no echo after a resumption", () =>
  assertEndlessLine());

nightlyGpuTest("f32", "a line that ends in the layer has no echo after a resumption", () => {
  return assertEndlessLine({ backend: "gpu", precision: "f32" });
});

Deno.test("a corner of the layer, with a loss tangent and local steps, resumes to the same signals", async () => {
  const graded = (point) => frame.point(String(point) === "3,0,2" ? [3, 0, 2.98] : point);
  const { whole, resumed, record } = await wholeAndResumed({
    mesh: brickMesh([3, 3, 3], {}, { board: ([, , z]) => z > 2 }, graded),
    spec: {
      materials: { board: { epsilon: 2.5, loss_tangent: 0.02 }, "*": {} },
      pml: { thickness: 2 * frame.scale, sides: ["xmin", "ymax", "zmin"] },
      sources: [{
        dipole: frame.point([2.6, 0.4, 2.3]),
        direction: [1, 2, 3],
        pulse: frame.pulse(FREQUENCY, BANDWIDTH),
      }],
      probes: { a: frame.point([2.3, 0.8, 2.7]) },
    },
  });
  assertEquals(resumed.signals, whole.signals);
  assertGreater(record.runs[0].values.local_steps.tetrahedra.length, 1);
});
