/** What is refused or warned of in a case's media, before it runs. */
import { assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { faultyCase, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { InputError } from "../../../../base/errors.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { caseFromObject } from "../../../../case/source.ts";
import { validate } from "../../../../case/validate.ts";
import { stateOf } from "../../core/feature.ts";
import { advise, adviseOnStep } from "../../run/advise.ts";
import { readModel } from "../../run/read.ts";
import { media } from "./media.ts";
import { simulationSchema } from "../../schema.ts";

// deno-lint-ignore require-await
async function modelOf(spec) {
  const source = caseFromObject(spec);
  return readModel(validate(source, simulationSchema), source, () => {});
}

/** Its pulse asks for the frequencies up to 0.7. */
const BOX = { ...SMALL_SIMULATION, mesh: { box: [1, 0.8, 0.6], cells: 4 } };
const filled = (medium, more = {}) => ({ ...BOX, materials: { "*": medium }, ...more });
const pole = (one, more = {}) => filled({ poles: [one] }, more);
const lidded = (zmax, more = {}) => ({ ...BOX, boundaries: { zmax }, ...more });
const SCREEN = {
  ...faultyCase("copper_wall"),
  mesh: { file: packagePath("cases/meshes/screen.msh"), unit: "mm" },
  materials: { left: {}, right: "pec" },
  probes: { a: [30, 30, 30] },
};
const driven = (source) => ({
  ...SCREEN,
  sources: [{ ...source, pulse: SCREEN.sources[0].pulse }],
});
const UNIFORM = { sources: [], initial: ["sin(pi*y/0.8)", 0, 0] };
const STEADY = { sources: [{ current: [0, 0, 1] }] };

for (
  const [what, spec, pattern] of [
    ["a negative Δε", pole({ debye: -1, time: 1 }), /poles\[0\]\.debye: .*not passive/],
    ["a negative time", pole({ debye: 1, time: -1 }), /\.time: .*not passive/],
    ["a time of 0", pole({ debye: 1, time: 0 }), /\.time: .*Add its Δε/],
    ["a negative damping", pole({ drude: 1, damping: -1 }), /\.damping: .*not passive/],
    ["an active resonance", pole({ lorentz: -1, frequency: 1 }), /\.lorentz: .*not passive/],
    ["a pole that lacks a key", pole({ lorentz: 1 }), /"frequency" is missing/],
    ["a negative loss tangent", filled({ loss_tangent: -0.1 }), /loss_tangent: .*not passive/],
    ["a huge loss tangent", filled({ loss_tangent: 3 }), /"sigma" or by "poles"/],
    ["a negative resistance", lidded({ resistance: -1 }), /zmax\.resistance: .*not passive/],
    ["a negative capacitance", lidded({ capacitance: -1 }), /not passive/],
    ["an inductance of 0", lidded({ inductance: 0 }), /shorts the sheet/],
    [
      "an open series sheet",
      lidded({ capacitance: 0, series: true }),
      /\.capacitance: .*no current/,
    ],
    ["a series sheet of nothing", lidded({ resistance: 0, series: true }), /is a short/],
    ["an empty series sheet", lidded({ series: true }), /the sheet is empty/],
    ["a negative inductance in series", lidded({ inductance: -1, series: true }), /not passive/],
    ["a negative conductivity", lidded({ conductivity: -1 }), /not passive/],
    ["a layer as a boundary", lidded("PML"), /zmax: .*add the key "pml"/],
    ["a misspelt condition", lidded("absorbng"), /zmax: .*Did you mean "absorbing"/],
    ["a metal with a sigma", lidded({ sigma: 1e7 }), /zmax\.sigma: .*\{ "conductivity": σ \}/],
    ["a misspelt conductivity", lidded({ conductivty: 1 }), /Did you mean "conductivity"/],
    ["a thickness alone", lidded({ thickness: 1 }), /"conductivity" is missing/],
    ["a thickness of 0", lidded({ conductivity: 1e6, thickness: 0 }), /thickness: .*more than 0/],
    ["a metal's negative mu", lidded({ conductivity: 1e6, mu: -1 }), /\.mu: .*more than 0/],
    ["an empty sheet", lidded({}), /the sheet is empty/],
    ["a metal with a resistance", lidded({ conductivity: 1, resistance: 1 }), /unknown key/],
    [
      "an inductance without a unit",
      { ...SCREEN, boundaries: { screen: { inductance: 6 } } },
      /Write an inductance as "6 nH"/,
    ],
    ["N1 with poles", pole({ drude: 1 }, { element: "N1" }), /\.poles: N1 cannot/],
    ["N1 with a loss tangent", filled({ loss_tangent: 0.1 }, { element: "N1" }), /tangent: N1/],
    ["a metal without a band", lidded({ conductivity: 1e6 }, STEADY), /zmax: .*has none/],
    ["a loss tangent without a band", filled({ loss_tangent: 0.1 }, STEADY), /has none/],
    ["nothing but pec", filled("pec"), /no room for a field/],
    ["a dipole in pec", driven({ dipole: [80, 40, 30], direction: [0, 0, 1] }), /inside a "pec"/],
    ["a current in pec", driven({ current: [0, 0, 1], group: "right" }), /inside a "pec"/],
    ["a wire that is a surface", driven({ line_current: 1, group: "screen" }), /a surface group/],
    ["an initial field in a plasma", pole({ drude: 1 }, UNIFORM), /initial: .*dispersive/],
    ["an initial field on a sheet", lidded({ resistance: 1 }, UNIFORM), /initial: .*sheet/],
  ]
) {
  Deno.test(`${what} is refused`, async () => {
    assertMatch((await assertRejects(() => warningsOf(spec), InputError)).message, pattern);
  });
}

async function warningsOf(spec) {
  const model = await modelOf(spec);
  return [...advise(model), ...adviseOnStep(model, 0.03)].join("\n");
}

for (
  const [what, spec, pattern] of [
    ["a wave that a pole shortens", pole({ debye: 30, time: 0.01 }), /too coarse.* at 0\.7 /],
    ["a sharp line in the band", pole({ lorentz: 1, frequency: 0.4, damping: 0.01 }), /at 0\.39/],
    [
      "a line that the step shifts",
      pole({ lorentz: 1e-3, frequency: 0.6, damping: 1e-3 }),
      /does not resolve the permittivity/,
    ],
    ["a dense plasma", pole({ drude: 20 }), /skin depth in "\*": it is 0\.00796/],
    ["a meshed metal", faultyCase("copper_wall"), /skin depth.*"conductivity"/],
    ["a meshed wire", faultyCase("thin_current"), /too narrow.*"line_current"/],
    ["an absolute mu", filled({ mu: 1.2566e-6 }), /\.mu: this is the relative .* write 1\./],
    ["an absolute epsilon", filled({ epsilon: 3.896e-11 }), /\.epsilon: .* write 4\.4\./],
    ["a metal's absolute mu", lidded({ conductivity: 1e6, mu: 1.2566e-4 }), /\.mu: .* write 100\./],
    [
      "a wall of 1.5 skin depths",
      lidded({ conductivity: 1e6, thickness: 1.5 / Math.sqrt(Math.PI * 1e6), band: [1, 2] }),
      /thickness: .*two skin depths below 1\.78:/,
    ],
    ["a poor metal", lidded({ conductivity: 50 }), /no good conductor/],
    ["a fit that misses the pulse", lidded({ conductivity: 1e6, band: [2, 3] }), /fitted from 2/],
    [
      "a probe on an interior metal",
      {
        ...SCREEN,
        materials: undefined,
        boundaries: { screen: { conductivity: 1e7 } },
        probes: { a: [60, 31, 22] },
      },
      /lies on a conducting sheet/,
    ],
  ]
) {
  Deno.test(`${what} is warned of`, async () => assertMatch(await warningsOf(spec), pattern));
}

for (
  const [what, spec] of [
    ["a pole far faster than the step", pole({ lorentz: 1, frequency: 1e3, damping: 1 })],
    ["a line below the band", pole({ lorentz: 1, frequency: 0.01, damping: 1e-4 })],
    ["a metal with a band of its own", lidded({ conductivity: 1e6, band: [0, 1] }, STEADY)],
    [
      "a current that is a formula",
      lidded({ conductivity: 1e6 }, {
        sources: [{ current: [0, 0, "sin(4*t)"] }],
      }),
    ],
    ["a thick wall", lidded({ conductivity: 1e6, thickness: 0.01 })],
    ["a series resonance in the band", lidded({ inductance: 1, capacitance: 0.1, series: true })],
    ["a sheet with N1", lidded({ inductance: 1 }, { element: "N1" })],
  ]
) {
  Deno.test(`${what} is sound`, async () => assertEquals(await warningsOf(spec), ""));
}

Deno.test("a sheet's values are read in SI units, with the ohm's sign too", async () => {
  const screen = {
    resistance: "376.730313 Ω",
    inductance: "1.256637 nH",
    capacitance: "8.854188 fF",
  };
  const { domain } = await modelOf({ ...SCREEN, boundaries: { screen } });
  const { conductance, capacitance, branches } = domain.conductions[0].admittance;
  // These are η0, and μ0 and ε0 times the mesh's unit.
  for (const value of [conductance, capacitance, branches[0].inductance]) {
    assertAlmostEquals(value, 1, 1e-6);
  }
});

Deno.test("a loss tangent's ε′ is shown across the band, and named where it is not the typed one", async () => {
  const board = (loss_tangent) => ({
    kind: "simulation",
    mesh: { box: [2, 1, 4], cells: 2, unit: "mm" },
    boundaries: { xmin: "pmc", xmax: "pmc" },
    materials: { "*": { epsilon: 4.4, loss_tangent } },
    ports: [{ lumped: [{ group: "zmin", direction: [0, 1, 0] }], impedance: 90 }],
    frequencies: ["1 MHz", "10 GHz"],
  });
  const warning = await warningsOf(board(0.02));
  assertMatch(warning, /4\.4 only at 100 MHz.* 4\.67 at 1 MHz, and 4\.15 at 10 GHz/);

  const mended = board(JSON.parse(warning.match(/\{ "value".*\}/)[0]));
  assertEquals(await warningsOf(mended), "");
  const [{ frequencies, epsilon, loss_tangent }] = stateOf(await modelOf(mended), media).samples;
  assertEquals(frequencies.length, 5);
  frequencies.forEach((f, k) => {
    assertAlmostEquals(epsilon[k], 4.4 * (f / 1e10) ** (-2 * Math.atan(0.02) / Math.PI), 1e-3);
    assertAlmostEquals(loss_tangent[k], 0.02, 2e-4);
  });
});
