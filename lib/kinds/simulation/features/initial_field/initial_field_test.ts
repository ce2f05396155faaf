import { assert, assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../../../testing/command.ts";
import { faultyCase, largest, runCase, simulate } from "../../../../../testing/simulation.ts";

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

for (const sigma of [60, 1e4]) {
  Deno.test(`a mode diffuses in a conductor of σ = ${sigma}, at a step above ε/σ`, async () => {
    await using scratch = await scratchFolder();
    // The slow root of λ² − σλ + k² = 0.
    const decay = sigma / 2 - Math.sqrt(sigma ** 2 / 4 - WAVENUMBER ** 2);
    const { columns, stderr } = await simulate(scratch, {
      ...faultyCase("mode_in_conductor"),
      materials: { "*": { sigma } },
      initial: [0, 0, `${SHAPE}*exp(-${decay}*t)`],
    });
    assertEquals(warningsIn(stderr), []);
    const { t, a_ez } = await columns("probes");
    const crest = Math.sin(0.7 * Math.PI) * Math.sin(0.65 * Math.PI);
    assertAlmostEquals(a_ez[0] / crest, 1, 0.03);
    t.forEach((time, n) => assertAlmostEquals(a_ez[n] / a_ez[0], Math.exp(-decay * time), 0.005));
  });
}

Deno.test("charges that relax faster than the step are named", async () => {
  await using scratch = await scratchFolder();
  const spec = {
    ...PLATES,
    mesh: { box: [1, 1, 1], cells: 3 },
    materials: { "*": { sigma: 1e3 } },
  };
  const initial = ["0.1 + cos(pi*y)", 0, 0];
  const { stderr } = await simulate(scratch, { ...spec, initial, time: { end: 0.1 } });
  // The uniform part has 0.1 / √(0.1² + ½) of the norm.
  assertMatch(stderr, /^warning: .* There 14 % of the field relaxes/m);
});

for (const [what, speeds] of [["at rest", [-1, 1]], ["that travels", [-1]]]) {
  Deno.test(`a pulse ${what} with its tail on an absorbing face follows d'Alembert`, async () => {
    await using scratch = await scratchFolder();
    const shift = speeds.length === 1 ? "+t" : "";
    const { columns, stderr } = await simulate(scratch, {
      ...faultyCase("tail_on_absorbing"),
      initial: [`exp(-((z-1.65${shift})/0.8)^2)`, 0, 0],
      time: { end: 4 },
    });
    assertEquals(warningsIn(stderr).length, 1);
    assertMatch(stderr, /^warning: .* reaches an absorbing face/m);
    const { t, a_ex } = await columns("probes");
    const shape = (z) => Math.exp(-(((z - 1.65) / 0.8) ** 2));
    t.forEach((time, n) => {
      const exact = speeds.reduce((sum, c) => sum + shape(0.41 - c * time) / speeds.length, 0);
      // The part of the tail that lies outside the mesh has up to 0.058 of the peak.
      assertAlmostEquals(a_ex[n], exact, time < 1.5 ? 0.01 : 0.06);
    });
    assertLess(Math.abs(a_ex.at(-1)), 0.01);
  });
}

for (
  const [what, more, exact] of [
    ["a uniform field", {}, (t) => Math.sin(3 * t)],
    [
      "a field with a curl, in a lossy dielectric",
      {
        materials: { "*": { epsilon: 2, sigma: 1 } },
        boundaries: PLATES.boundaries,
        // J = −ε ∂t E − σ E − ∫ curl curl E dt
        sources: [{
          current: [
            "-(6*cos(3*t) + sin(3*t))*(2 + cos(pi*y/0.8)) + (pi/0.8)^2*cos(pi*y/0.8)*cos(3*t)/3",
            0,
            0,
          ],
        }],
        initial: ["sin(3*t)*(2 + cos(pi*y/0.8))", 0, 0],
      },
      (t) => Math.sin(3 * t) * (2 + Math.cos(0.65 * Math.PI)),
    ],
  ]
) {
  Deno.test(`the rate of ${what} may allow for a current that flows at t = 0`, async () => {
    await using scratch = await scratchFolder();
    const spec = { ...faultyCase("false_charge_warning"), ...more };
    const { columns, stderr } = await simulate(scratch, spec);
    assertEquals(warningsIn(stderr), []);
    const { t, a_ex } = await columns("probes");
    t.forEach((time, n) => assertAlmostEquals(a_ex[n], exact(time), 0.02));
  });
}

Deno.test("a current that does not account for a rate leaves its warning", async () => {
  await using scratch = await scratchFolder();
  const sources = [{ current: ["3*sin(t)/t", 0, 0] }];
  const { stderr } = await simulate(scratch, { ...faultyCase("false_charge_warning"), sources });
  assertMatch(stderr, /^warning: .*conservation of charge/m);
});

Deno.test("a mode starts as its formula says in needles of the aspect 1,000", async () => {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, {
    ...MODE,
    mesh: { box: [1, 0.001, 0.001], cells: 4 },
    boundaries: { ymin: "pmc", ymax: "pmc" },
    probes: { a: [0.37, 0.0004, 0.0006] },
    initial: [0, 0, "sin(pi*x)*cos(pi*t + 1.2)"],
    time: { end: 2e-4 },
  });
  assertEquals(warningsIn(stderr), []);
  const { t, a_ez } = await columns("probes");
  const crest = Math.sin(0.37 * Math.PI);
  assertAlmostEquals(a_ez[0] / crest, Math.cos(1.2), 0.003);
  const rate = (a_ez.at(-1) - a_ez[0]) / t.at(-1);
  assertAlmostEquals(rate / crest, -Math.PI * Math.sin(1.2), 0.1);
});
