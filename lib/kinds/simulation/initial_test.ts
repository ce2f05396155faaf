import { assert, assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../testing/command.ts";
import { faultyCase, largest, runCase, simulate } from "../../../testing/simulation.ts";

const MODE = faultyCase("initial_mode");
const PULSE = { ...faultyCase("initial_pulse"), time: { end: 20 } };
/** No two of its first modes have the same frequency, so the mesh does not mix them. */
const BOX = { ...MODE, mesh: { box: [1, 0.8, 0.6], cells: 2 }, probes: { a: [0.37, 0.44, 0.41] } };
const SHAPE = "sin(pi*x)*sin(pi*y/0.8)";
const CREST = Math.sin(0.37 * Math.PI) * Math.sin(0.55 * Math.PI);
const WAVENUMBER = Math.PI * Math.hypot(1, 1 / 0.8);
const PLATES = {
  ...MODE,
  mesh: { box: [1, 1, 1], cells: 1 },
  boundaries: { "*": "pmc", xmin: "pec", xmax: "pec" },
};

const warningsIn = (stderr) => stderr.match(/^warning.*/gm) ?? [];

/** The mean under a window that lets next to nothing of an oscillation through. */
function steadyPart(values) {
  const weight = (n) => 8 / 3 * Math.sin(Math.PI * n / values.length) ** 4 / values.length;
  return values.reduce((sum, value, n) => sum + weight(n) * value, 0);
}

for (
  const [element, epsilon, periods] of [
    ["EJ1", 1, 1000],
    ["EJ1+", [2, 3, 4], 1000],
    ["EJ1*", 1, 1000],
    // A step of N1 is a solve. The drift's bound below is for each period, so it is as strict.
    ["N1", 1, 200],
  ]
) {
  Deno.test(`a mode of ${element} stays that mode for ${periods} periods`, async () => {
    await using scratch = await scratchFolder();
    const omega = WAVENUMBER / Math.sqrt(epsilon[2] ?? epsilon);
    const { columns } = await simulate(scratch, {
      ...BOX,
      element,
      materials: { "*": { epsilon } },
      initial: [0, 0, `${SHAPE}*sin(${omega}*t + 0.3)`],
      time: { end: periods * 2 * Math.PI / omega },
    });
    const { t, ...signals } = await columns("probes");
    const part = Math.floor(t.length / 4);
    for (const signal of Object.values(signals)) {
      const drift = steadyPart(signal.slice(-part)) - steadyPart(signal.slice(0, part));
      assertLess(Math.abs(drift), 1e-7 * periods);
    }
    const late = signals.a_ez.slice(-part);
    const amplitude = Math.sqrt(2 * steadyPart(late.map((value) => value ** 2)));
    assertAlmostEquals(amplitude / CREST, 1, 0.1);
  });
}

for (const height of [1, 0.01]) {
  Deno.test(`a mode starts as its formula says in cells of the height ${height / 4}`, async () => {
    await using scratch = await scratchFolder();
    const { columns, stderr } = await simulate(scratch, {
      ...MODE,
      mesh: { box: [1, 1, height], cells: 4 },
      probes: { a: [0.37, 0.44, 0.61 * height] },
      time: { end: 0.7 },
    });
    assertEquals(warningsIn(stderr), []);
    const { t, a_ex, a_ez } = await columns("probes");
    t.forEach((time, n) =>
      assertAlmostEquals(a_ez[n], 0.9015 * Math.sin(Math.SQRT2 * Math.PI * time), 0.01)
    );
    assertLess(largest(a_ex), 0.02);
  });
}

Deno.test("a damped mode follows its formula, and leaves nothing", async () => {
  await using scratch = await scratchFolder();
  const omega = Math.sqrt(WAVENUMBER ** 2 - 1);
  const { columns, stderr } = await simulate(scratch, {
    ...BOX,
    mesh: { ...BOX.mesh, cells: 4 },
    materials: { "*": { sigma: 2 } },
    initial: [0, 0, `${SHAPE}*exp(-t)*cos(${omega}*t)`],
    time: { end: 25 },
  });
  assertEquals(warningsIn(stderr), []);
  const { t, a_ez } = await columns("probes");
  t.forEach((time, n) =>
    assertAlmostEquals(a_ez[n], CREST * Math.exp(-time) * Math.cos(omega * time), 0.015)
  );
  assertLess(Math.abs(a_ez.at(-1)), 1e-9);
});

for (const element of ["EJ1", "N1"]) {
  Deno.test(`a capacitor of ${element} discharges with an error of second order`, async () => {
    await using scratch = await scratchFolder();
    const errors = [];
    for (const step of [0.02, 0.01]) {
      const { columns, stderr } = await simulate(scratch, {
        ...PLATES,
        element,
        materials: { "*": { epsilon: 2, sigma: 3 } },
        initial: [1, 0, 0],
        time: { end: 1, step },
      });
      assertEquals(warningsIn(stderr), []);
      errors.push((await columns("probes")).a_ex.at(-1) - Math.exp(-1.5));
    }
    assertAlmostEquals(errors[0] / errors[1], 4, 0.2);
  });
}

Deno.test("a rate that would charge a capacitor for ever is named and left out", async () => {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, { ...PLATES, initial: ["1 + 3*t", 0, 0] });
  assertMatch(stderr, /^warning: .* at initial: .*conservation of charge/m);
  assertMatch(await scratch.read("case", "run.json"), /conservation of charge/);
  assertAlmostEquals((await columns("probes")).a_ex.at(-1), 1, 1e-6);
});

for (const [what, start, probe] of [["inside", 4, 5.3], ["half way out", 7.5, 7.9]]) {
  Deno.test(`a pulse that starts ${what} leaves through an absorbing face`, async () => {
    await using scratch = await scratchFolder();
    const { columns, stderr } = await simulate(scratch, {
      ...PULSE,
      initial: [`exp(-(z-${start}-t)^2)`, 0, 0],
      probes: { a: [0.4, 0.6, probe] },
    });
    assertEquals(warningsIn(stderr), []);
    const { t, a_ex } = await columns("probes");
    t.forEach((time, n) =>
      assertAlmostEquals(a_ex[n], Math.exp(-((probe - start - time) ** 2)), 0.01)
    );
    // The projection's error leaves a small static field where the pulse started, and it is constant.
    const drift = steadyPart(a_ex.slice(0.75 * t.length)) -
      steadyPart(a_ex.slice(0.5 * t.length, 0.75 * t.length));
    assertLess(Math.abs(drift), 1e-4);
  });
}

for (
  const [what, spec, cause] of [
    ["comes in through an absorbing face", faultyCase("initial_on_absorbing"), /absorbing face/],
    ["stands on an absorbing face", faultyCase("uniform_on_absorbing"), /absorbing face/],
    ["has its rate on one", { ...PULSE, initial: ["t*exp(-z^2)", 0, 0] }, /absorbing face/],
    ["lies in a metal", { ...MODE, materials: { "*": { sigma: 1e4 } } }, /into the conductor/],
  ]
) {
  Deno.test(`an initial field that ${what} is refused with the cause`, async () => {
    await using scratch = await scratchFolder();
    const { status, stderr } = await runCase(scratch, spec);
    assertEquals(status, 2);
    assertMatch(stderr, new RegExp(`line \\d+, at initial: .*${cause.source}`));
    assert(!existsSync(scratch.path("case")));
  });
}
