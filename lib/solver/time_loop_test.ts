import { assert, assertEquals, assertLess, assertRejects } from "@std/assert";
import fc from "fast-check";
import { BatchSize } from "./batch_size.ts";
import { checkpointMonitor, finiteMonitor, snapshotMonitor } from "./monitors.ts";
import { separatedWindows, Series } from "./series.ts";
import { Signals } from "./signals.ts";
import { runTimeLoop } from "./time_loop.ts";

/** One unknown u that sums its loads. A probe scales it, and the energy after a step is −u. */
function summingStepper(u = 0) {
  const drives = [];
  return {
    drives,
    readState: () => Promise.resolve({ u: Float64Array.of(u), v: Float64Array.of(0) }),
    setDrive: (drive) => Promise.resolve(drives.push(drive)),
    advance({ steps, loadAmplitudes, energySteps }) {
      const { loads, probes } = drives.at(-1);
      const seen = { probes: [], energies: [], squaredErrors: [] };
      for (let n = 0; n < steps; n++) {
        seen.probes.push(...probes.map(({ values }) => values[0] * u));
        loads.forEach((load, k) => u += load[0] * loadAmplitudes[n * loads.length + k]);
        if (energySteps.includes(n)) seen.energies.push(-u);
      }
      return Promise.resolve(seen);
    },
  };
}

/** The load n at step n, in windows of `length` steps whose vectors are 1, 2, 4, 1, ... */
function ramp(length) {
  function* windows() {
    for (let k = 0;; k++) {
      const size = 2 ** (k % 3);
      const end = (k + 1) * length;
      const peaks = [(end - 1) / size];
      yield { end, vectors: [Float64Array.of(size)], peaks, amplitude: (n) => n / size };
    }
  }
  return new Series(windows());
}

/** What a ramp has summed to before step n. */
const triangle = (n) => n * (n - 1) / 2 + 0;
const range = (first, end) => Array.from({ length: end - first }, (_, i) => first + i);

function sampler(factor, energyStride) {
  const monitor = {
    values: [],
    energies: [],
    probes: [{ slots: [0], values: [factor] }],
    wantsEnergy: (n) => n % energyStride === 0,
    observe({ probes, energySteps, energies }) {
      monitor.values.push(...probes);
      monitor.energies.push(...energySteps.map((n, i) => [n, energies[i]]));
    },
  };
  return monitor;
}

Deno.test("each monitor gets its own samples, wherever windows, visits and the start fall", () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  const property = fc.asyncProperty(
    fc.record({ first: upTo(20), count: upTo(80), a: upTo(30), b: upTo(30), stride: upTo(9) }),
    async ({ first, count, a, b, stride }) => {
      const end = first + count;
      const listed = range(0, end).filter((n) => n % stride === 0);
      const taken = [];
      const snapshots = snapshotMonitor(listed, (index, { u }) => void taken.push([index, u[0]]));
      const samplers = [[sampler(3, 2), 3, 2], [sampler(5, stride), 5, stride]];
      const { reason, next } = await runTimeLoop(summingStepper(2 * triangle(first)), {
        first,
        end,
        sources: [ramp(a), ramp(b)],
        monitors: [samplers[0][0], snapshots, samplers[1][0]],
      });
      assertEquals([reason, next], ["end", end]);
      for (const [{ values, energies }, factor, energyStride] of samplers) {
        const steps = range(first, end);
        assertEquals(values, steps.map((n) => 2 * factor * triangle(n)));
        const wanted = steps.filter((n) => n % energyStride === 0);
        assertEquals(energies, wanted.map((n) => [n, -2 * triangle(n + 1)]));
      }
      const due = listed.filter((n) => n >= first);
      assertEquals(taken, due.map((n) => [n / stride, 2 * triangle(n)]));
    },
  );
  return fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("a drive has the peaks of whole windows, also when the run starts inside one", async () => {
  const separated = [
    { first: 0, count: 2, pivots: [0], amplitudes: [1, -7] },
    { first: 2, count: 3, pivots: [2, 3], amplitudes: [-9, 1, 2, 3, 4, -5] },
  ];
  for (const [first, peaks] of [[0, [[7], [9, 5]]], [4, [[9, 5]]]]) {
    const stepper = summingStepper();
    const windows = separatedWindows(separated, (times) => times.map(() => [1]), first);
    await runTimeLoop(stepper, { first, end: 5, sources: [new Series(windows)], monitors: [] });
    assertEquals(stepper.drives.map((drive) => drive.peaks), peaks);
  }
});

Deno.test("a monitor ends the run at the step that it visits", async () => {
  const converged = {
    nextVisit: (n) => 10 * Math.ceil(n / 10),
    visit: async ({ state }) => (await state()).u[0] > 300 ? "stop" : undefined,
  };
  const options = { first: 0, end: 1e9, sources: [ramp(1e9)], monitors: [converged] };
  const { reason, next } = await runTimeLoop(summingStepper(), options);
  assertEquals([reason, next], ["monitor", 30]);
});

Deno.test("a timer's abort gets through, and the state at that step is saved", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  let saved;
  const checkpoints = checkpointMonitor(async ({ n, state }) => saved = [n, (await state()).u[0]]);
  const { reason, next } = await runTimeLoop(summingStepper(), {
    first: 0,
    end: 1e8,
    sources: [ramp(1e8)],
    monitors: [checkpoints],
    signal: controller.signal,
  });
  assertEquals([reason, saved], ["signal", [next, triangle(next)]]);
});

Deno.test("no monitor is shown a sample or a state that is not finite", async () => {
  const amplitude = (n) => n === 6 ? NaN : 1;
  const shown = [];
  const snapshots = snapshotMonitor([7], (_, { u }) => void shown.push(...u));
  const probes = { ...sampler(1, Infinity), observe: (samples) => shown.push(...samples.probes) };
  for (const monitor of [snapshots, probes]) {
    const source = new Series([{ end: 20, vectors: [[1]], peaks: [1], amplitude }].values());
    const monitors = [finiteMonitor((n) => new Error(`step ${n}`)), monitor];
    const options = { first: 0, end: 20, sources: [source], monitors };
    await assertRejects(() => runTimeLoop(summingStepper(), options), Error, "step 7");
  }
  assert(shown.every(Number.isFinite));
});

Deno.test("a backend's wait of 10 ms stays a small part of a batch, also after a short one", () => {
  const seconds = (steps) => 0.01 + 1e-4 * steps;
  const size = new BatchSize(3);
  for (let batch = 0; batch < 6; batch++) size.update(size.steps, seconds(size.steps));
  size.update(1, seconds(1));
  assertLess(0.01 / seconds(size.steps), 0.05);
  assertLess(seconds(size.steps), 0.3);
});

Deno.test("signals keep their rows as they grow, also past the expected number", () => {
  const signals = new Signals(2, 5000);
  for (let n = 0; n < 5010; n += 2) signals.append([n, -n, n + 1, -n - 1], 2);
  const counted = Float64Array.from(range(0, 5010));
  assertEquals(signals.columns, [counted, counted.map((n) => -n)]);
});
