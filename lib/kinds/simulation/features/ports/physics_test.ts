import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertStringIncludes,
} from "@std/assert";
import { gpuTest } from "../../../../../testing/gpu.ts";
import {
  brickMesh,
  distanceBetween,
  distanceFrom,
  layeredColumn,
  layeredLine,
  lumped,
  runOn,
} from "../../../../../testing/lines.ts";

const repeat = (count, epsilon = 1) => Array(count).fill(epsilon);
const BAND = { from: 0.005, to: 0.05, points: 46 };

function firstDriven({ mesh, spec }) {
  return {
    mesh,
    spec: { ...spec, ports: spec.ports.map((port, i) => ({ ...port, excite: i === 0 })) },
  };
}

Deno.test("a layered line between unequal ports has the S of its chain matrix", async () => {
  const epsilons = [1, 1, 1, 3, 3, 1, 2, 2];
  const { network, warnings } = await runOn(layeredLine(epsilons, [0.3, 2]), { frequencies: BAND });
  const error = distanceFrom(network, (f) => {
    const back = layeredColumn(epsilons.toReversed(), [2, 0.3], f);
    return { ...layeredColumn(epsilons, [0.3, 2], f), S22: back.S11, S12: back.S21 };
  });
  assertLess(error, 5e-4);
  assertLess(network.asymmetry, 1e-5);
  assertLess(network.power[1], 1 + 1e-5);
  assertEquals(warnings, []);
});

Deno.test("where every port is driven, S does not depend on the time step", async () => {
  const line = layeredLine(repeat(6), [0.5, 3]);
  const frequencies = [0.05, 0.1, 0.15];
  const run = (step) => runOn(line, { frequencies, time: { step, tolerance: 1e-7 } });
  // Left in, leapfrog's dispersion would turn S21 by 2e-3 here, and the ports would reflect 6e-4.
  assertLess(distanceBetween((await run(0.11)).network, (await run(0.04)).network), 1e-6);
});

Deno.test("two sheets of one port inside the mesh are in parallel, in either direction", async () => {
  // A strip between two plates, with open stubs of one cube behind the port and five before it.
  const mesh = brickMesh([1, 2, 6], {
    below: ([, y, z]) => z === 1 && y <= 1,
    above: ([, y, z]) => z === 1 && y >= 1,
    strip: ([, y]) => y === 1,
    bottom: ([, y]) => y === 0,
    top: ([, y]) => y === 2,
  });
  const sheets = [{ group: "below", direction: [0, -2, 0] }, {
    group: "above",
    direction: [0, 1, 0],
  }];
  const spec = {
    boundaries: { strip: "pec", bottom: "pec", top: "pec", "*": "pmc" },
    ports: [{ lumped: sheets, impedance: 0.4 }],
  };
  const { network } = await runOn({ mesh, spec }, { frequencies: BAND });
  const error = distanceFrom(network, (f) => {
    const susceptance = 2 * (Math.tan(2 * Math.PI * f) + Math.tan(10 * Math.PI * f));
    const angle = -2 * Math.atan(0.4 * susceptance);
    return { S11: { re: Math.cos(angle), im: Math.sin(angle) } };
  });
  assertLess(error, 2e-4);
});

Deno.test("a sector of a coaxial line has the impedance ln(b/a) over its angle", async () => {
  const angle = 0.3;
  const bend = ([x, y, z]) => {
    const radius = 2 * 2 ** (y / 4);
    return [7 + radius * Math.cos(angle * x / 2), radius * Math.sin(angle * x / 2) - 3, z];
  };
  const surfaces = {
    inner: ([, y]) => y === 0,
    outer: ([, y]) => y === 4,
    near: ([, , z]) => z === 0,
    far: ([, , z]) => z === 2,
  };
  const matched = Math.LN2 / angle;
  const spec = {
    boundaries: { inner: "pec", outer: "pec", "*": "pmc" },
    ports: [lumped("near", matched, "radial"), {
      ...lumped("far", 3 * matched, "radial"),
      excite: false,
    }],
  };
  const mesh = brickMesh([2, 4, 2], surfaces, {}, bend);
  const { network } = await runOn({ mesh, spec }, { frequencies: [0.05, 0.1] });
  assertLess(distanceFrom(network, (f) => layeredColumn([1, 1], [1, 3], f)), 3e-3);
  assertLess(network.power[1], 1 + 1e-5);
});

Deno.test("a line that rings for thousands of crossings is finished after a few", async () => {
  const ends = [3000, 3000];
  const line = firstDriven(layeredLine(repeat(10), ends));
  // The first resonance, whose Q is 2,400, lies at 0.05.
  const frequencies = [0.02, 0.0499, 0.04999, 0.05, 0.05002, 0.07];
  const { network, simulation } = await runOn(line, { frequencies });
  assertLess(simulation.steps * simulation.step, 400);
  assertGreater(Math.hypot(network.s.S21.real[3], network.s.S21.imag[3]), 0.99);
  const time = { step: simulation.step, end: 1500, tolerance: 1e-9 };
  const longer = await runOn(line, { frequencies, time });
  assertLess(distanceBetween(network, longer.network), 1e-4);
});

Deno.test("a run waits for an echo that comes long after the ports have gone quiet", async () => {
  const epsilons = [...repeat(70), 1.03, 1.03, 1, 1];
  const line = layeredLine(epsilons, [1, 1]);
  const spec = { ...line.spec, ports: [line.spec.ports[0]] };
  const { network } = await runOn({ ...line, spec }, {
    frequencies: { ...BAND, from: 0.02, to: 0.1 },
  });
  // The far end is open, so all comes back. The error left is the mesh's dispersion.
  assertLess(
    distanceFrom(network, (f) => ({ S11: layeredColumn(epsilons, [1, 1e12], f).S11 })),
    0.03,
  );
  assertAlmostEquals(network.power[0], 1, 2e-4);
});

Deno.test("a device far smaller than the wavelength takes no more steps for that", async () => {
  const ends = [1e5, 1e4];
  const frequencies = [1e-7, 1e-6, 1e-5];
  const { network, simulation } = await runOn(layeredLine(repeat(4), ends), { frequencies });
  assertLess(simulation.steps, 1e4);
  assertLess(distanceFrom(network, (f) => layeredColumn(repeat(4), ends, f)), 1e-4);
});

Deno.test("a run that time.end cuts short claims no less than its true error", async () => {
  const epsilons = [...repeat(20), 2, 2, ...repeat(4)];
  const line = firstDriven(layeredLine(epsilons, [1, 1]));
  const frequencies = { from: 0.03, to: 0.1, points: 36 };
  const whole = await runOn(line, { frequencies });
  const { step, steps } = whole.simulation;
  for (const share of [0.1, 0.45, 0.6, 0.75]) {
    const cut = await runOn(line, { frequencies, time: { step, end: share * steps * step } });
    assert(!cut.network.converged);
    assertStringIncludes(cut.warnings.at(-1), "may be off by");
    assertGreater(cut.network.error, distanceBetween(cut.network, whole.network));
  }
});

gpuTest("f32", "S converges in single precision, to that of the CPU", async () => {
  const line = firstDriven(layeredLine([1, 1, 3, 1, 2], [0.3, 2]));
  const more = { frequencies: { from: 0.02, to: 0.1, points: 41 } };
  const { network } = await runOn(line, more, { backend: "gpu", precision: "f32" });
  assert(network.converged);
  assertLess(distanceBetween(network, (await runOn(line, more)).network), 1e-4);
});
