import { assertAlmostEquals, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { scratchFolder } from "../../../../testing/command.ts";
import { hasGmsh, meshingFolder } from "../../../../testing/gmsh.ts";
import { isNightly } from "../../../../testing/nightly.ts";
import { faultyCase, runCase, simulate, SMALL_SIMULATION } from "../../../../testing/simulation.ts";
import { packagePath } from "../../../base/package_files.ts";
import { caseFromObject, readCaseFile } from "../../../case/source.ts";
import { highestFrequency } from "../core/model.ts";
import { withImpliedKeys } from "../implied_keys.ts";
import { advise, adviseOnStep } from "./advise.ts";
import { readModel } from "./read.ts";
import { simulationSchema } from "../schema.ts";

const modelFrom = async (source) =>
  readModel(await withImpliedKeys(simulationSchema.parse(source.value), source), source, () => {});
const modelOf = (spec) => modelFrom(caseFromObject(spec));

async function warningsOf(spec, step) {
  const model = await modelOf(spec);
  return [...advise(model), ...step ? adviseOnStep(model, step / model.scales.time) : []];
}

const BOX = { ...SMALL_SIMULATION, mesh: { box: [1, 1, 1], cells: 4 }, time: { end: 100 } };
const PULSE = { frequency: 0.5, bandwidth: 0.5 };
const WALL = faultyCase("copper_wall");
const SHEET = { ...faultyCase("probe_on_sheet"), sources: WALL.sources };
const current = (z, more = {}) => ({ ...BOX, sources: [{ current: [0, 0, z], ...more }] });
const shape = (z) => current(z, { pulse: PULSE });
const initial = (z, more = {}) => ({ ...BOX, sources: [], initial: [0, 0, z], ...more });
const metal = (sigma) => ({ ...WALL, materials: { air: {}, metal: { sigma } } });
const dipoleAt = (dipole, direction) => ({
  ...SHEET,
  probes: {},
  sources: [{ ...WALL.sources[0], dipole, direction }],
});
const onLid = (x) => ({
  ...BOX,
  boundaries: { zmax: "pmc" },
  sources: [{ surface_current: [x, 0, 0], group: "zmax", pulse: PULSE }],
});
const NARROW = /sources\[0\]\.(surface_)?current: the current is too narrow/;

for (
  const [what, spec, pattern, step] of [
    ["a copper wall", WALL, /materials\.metal\.sigma: .*skin depth.* 1\.22 µm at 2\.95 GHz/],
    ["a poorer conductor", metal(1e4), /skin depth/],
    ["a skin of a third of a cell", metal(1), /skin depth/],
    ["a dipole inside a conductor", { ...BOX, materials: { "*": { sigma: 1e3 } } }, /skin depth/],
    ["a thin wire", faultyCase("thin_current"), /too narrow.*near \(2\.[89]\d*, 3\.[01]/],
    ["a wire along the mesh's edges", shape("exp(-((x-0.5)^2+(y-0.25)^2)/0.01^2)"), NARROW],
    ["a speck that all points miss", shape("exp(-((x-.31)^2+(y-.43)^2+(z-.57)^2)/1e-12)"), NARROW],
    [
      "a wire beside a stronger, broad current",
      shape("5*x + exp(-1e8*(x-.3)^2)*exp(-1e8*(y-.4)^2)"),
      NARROW,
    ],
    ["a wire with a rim", shape("1 - tanh((sqrt((x-0.3)^2+(y-0.4)^2) - 0.004)/0.001)"), NARROW],
    ["a Lorentzian wire", shape("1/(1 + 1e6*((x-0.3)*(x-0.3) + (y-0.4)^2))"), NARROW],
    ["a thin and brief current", current("exp(-1e6*(x-0.3)^2 - (t-40)^2)"), NARROW],
    ["a thin strip on a surface", onLid("exp(-((y-0.37)/0.002)^2)"), NARROW],
    ["a thin initial field", initial("exp(-1e8*((x-0.3)^2+(y-0.4)^2))"), /not resolve the initial/],
    [
      "a thin initial rate",
      initial("t*exp(-1e4*((x-0.3)^2+(y-0.4)^2))"),
      /not resolve the initial/,
    ],
    ["a high initial mode", initial("sin(8*pi*x)*sin(pi*y)"), /not resolve the initial/],
    ["an initial field along a conductor", initial("sin(pi*x)"), /initial: .*breaks n × E = 0/],
    ["a current with a divergence", current("z * sin(t)"), /divergence.*"EJ1\+"/],
    ["a fast burst", faultyCase("fast_burst"), /surface_current: the mesh is too coarse/],
    ["a current that the step aliases", faultyCase("aliased_current"), /time step/, 1 / 107e9],
    ["a burst between two steps", current("exp(-((t-37.013)/1e-5)^2)"), /time step/, 0.02],
    ["a skipped pulse", faultyCase("wrong_unit"), /pulse: the time step .* skips the pulse/, 5e-9],
    [
      "a band beyond the step",
      { ...BOX, resonances: { between: [0, 30] } },
      /between: the time step/,
      0.02,
    ],
    ["too few rows", { ...BOX, rows: { every: 1 } }, /rows\.every: probes\.csv undersamples/, 0.02],
    ["a probe on a sheet", SHEET, /probes\.on: the probe lies on a conducting sheet/],
    ["a probe on a sheet's edge", { ...SHEET, probes: { a: [100, 0, 33] } }, /conducting sheet/],
    ["a probe on a sheet's corner", { ...SHEET, probes: { a: [100, 80, 60] } }, /conducting sheet/],
    [
      "a probe within rounding of it",
      { ...SHEET, probes: { a: [100.00001, 9, 9] } },
      /conducting sheet/,
    ],
    ["a dipole on a sheet", dipoleAt([100, 41, 33], [1, 0, 0]), /dipole: .* conducting sheet/],
    ["a dipole along a wall", dipoleAt([50, 41, 1e-6], [1, 2, 0]), /along a conducting wall/],
  ]
) {
  Deno.test(`${what} is named before the run`, async () => {
    assertMatch((await warningsOf(spec, step)).join("\n"), pattern);
  });
}

for (
  const [what, spec] of [
    ["a weak conductor", metal(0.02)],
    ["a conductor behind a conducting sheet", { ...WALL, boundaries: { face: "pec" } }],
    ["a wire half a cell wide", shape("exp(-((x-0.3)^2+(y-0.4)^2)/0.12^2)")],
    ["a mode's profile on a surface", onLid("sin(pi*y)")],
    ["a sine that is switched on at once", current("cos(2*pi*t)")],
    ["a sine that is ramped up", current("sin(2*pi*t) * (1 - exp(-t/3))")],
    ["a slow burst", current("sin(2*pi*0.7*t) * exp(-((t-20)/2)^2)")],
    ["a slow travelling wave", current("sin(2*pi*0.8*(t - x))")],
    ["a current with a divergence in EJ1+", { ...current("z * sin(t)"), element: "EJ1+" }],
    ["a ring of current", { ...BOX, sources: [{ current: ["x*x", "-2*x*y", 0], pulse: PULSE }] }],
    ["a constant current", current(1)],
    ["a fast burst after the end", current("sin(t) + sin(900*t) * exp(-(t-200)^2)")],
    ["an initial mode", faultyCase("initial_mode")],
    ["an initial pulse", faultyCase("initial_pulse")],
    ["probes beside a sheet", { ...SHEET, probes: { a: [99.999, 41, 33], b: [100.001, 41, 33] } }],
    ["a probe on a wall", { ...SHEET, probes: { a: [0, 41, 33] } }],
    ["a dipole that stands on a wall", dipoleAt([50, 41, 0], [0, 0, 1])],
    ["rows that sample the pulse", { ...BOX, rows: { every: 0.2 } }],
  ]
) {
  Deno.test(`${what} gets no warning`, async () => {
    assertEquals(await warningsOf(spec, spec.mesh.unit ? 5e-12 : 0.02), []);
  });
}

Deno.test("no bundled simulation gets a false warning", async () => {
  await using _ = await meshingFolder();
  for (const { name } of Deno.readDirSync(packagePath("cases"))) {
    const source = name.endsWith(".jsonc") && await readCaseFile(packagePath(`cases/${name}`));
    // A sweep is a whole case only once it has one of its values, and `accuracy` one of its meshes.
    const { kind, sweep, accuracy, mesh } = source.value ?? {};
    if (kind !== "simulation" || sweep || accuracy) continue;
    if (mesh.shapes && !(isNightly && hasGmsh)) continue;
    const warnings = [...advise(await modelFrom(source))];
    // The feed of openEMS's horn carries higher modes, and is rightly told so.
    if (name === "drawn_horn.jsonc") assertMatch(warnings.shift(), /a second mode propagates/);
    assertEquals(warnings, [], name);
  }
});

for (
  const [what, formula, frequency] of [
    ["a sine", "sin(2*pi*50*t)", 50],
    ["a sine of a billion periods", "sin(2*pi*1e7*t)", 1e7],
    ["the weaker term of a sum", "sin(t) + 0.1*cos(2*pi*31*t)", 31],
    ["a product", "sin(2*pi*3*t) * sin(2*pi*4*t)", 7],
    ["a chirp", "sin(2*pi*0.1*t^2)", 20],
    ["a travelling wave", "sin(2*pi*9*(t - x))", 9],
    ["a brief burst on a slow sine", "sin(t) + sin(2*pi*5000*t)*exp(-((t-61.7)/0.003)^2)", 5000],
    // 4 % of the spectrum exp(−(π f w)²) lies above f = 1.45 / π w.
    ["a Gaussian", "exp(-((t-7)/0.01)^2)", 1.45 / (Math.PI * 0.01)],
  ]
) {
  Deno.test(`the highest frequency of ${what} is found`, async () => {
    const highest = highestFrequency(await modelOf(current(formula)));
    assertAlmostEquals(highest / frequency, 1, 0.12);
  });
}

Deno.test("the highest frequency of an initial mode is its own", async () => {
  const highest = highestFrequency(await modelOf(faultyCase("initial_mode")));
  assertAlmostEquals(highest, Math.SQRT1_2, 0.05);
});

Deno.test("a fine mesh does not hide a coarse layer in it", async () => {
  const model = await modelOf({ ...BOX, mesh: { box: [0.8, 0.8, 10], cells: 20 } });
  assertEquals([...advise(model)], []);
  // The layers shrink from 0.5 to 0.42, and the last grows to 2.
  const { mesh } = model.domain;
  const points = mesh.points.map((at, i) => i % 3 === 2 && at < 9.9 ? at * 8 / 9.5 : at);
  model.domain = { ...model.domain, mesh: { ...mesh, points } };
  assertMatch([...advise(model)].join(), /too coarse .* near \([\d.]+, [\d.]+, [89]/);
});

/** The cube of two halves, with the planes of its metal half moved to these depths below x = ½. */
async function layeredMetal(depths) {
  const model = await modelOf({ ...BOX, sources: [{ ...BOX.sources[0], pulse: PULSE }] });
  const { mesh: { points, tetrahedra }, materials, materialOf } = model.domain;
  // The skin depth at the frequency 0.75 is 0.01.
  materials.push({ ...materials[0], sigma: 1 / (Math.PI * 0.75 * 0.01 ** 2) });
  model.materialNames.push("metal");
  tetrahedra.forEach((vertex, at) => {
    if (points[3 * vertex] > 0.6) materialOf[Math.floor(at / 4)] = 1;
  });
  for (let x = 0; x < points.length; x += 3) {
    if (points[x] > 0.6) points[x] = 0.5 + depths[points[x] < 0.9 ? 0 : 1];
  }
  return [...advise(model)].join();
}

Deno.test("a skin is judged by the layers of cells that it reaches", async () => {
  assertEquals(await layeredMetal([0.008, 0.016]), "");
  assertMatch(await layeredMetal([0.02, 0.04]), /skin depth in "metal": it is 0\.01 /);
  assertMatch(await layeredMetal([0.002, 0.3]), /skin depth/);
});

Deno.test("a Q is not called proven where the mesh does not resolve the loss", async () => {
  await using scratch = await scratchFolder();
  const expect = [{ of: "q", near: ["2.4 GHz"], between: [1e3, 1e30] }];
  const { status, stdout, stderr } = await runCase(scratch, { ...WALL, expect });
  assertEquals(status, 1);
  assertMatch(stderr, /^warning: \S*case\.json, line \d+, at materials\.metal\.sigma: /m);
  assertMatch(stdout, /GHz +unresolved/);
  const [resonance] = JSON.parse(await scratch.read("case", "run.json")).runs[0].values.resonances;
  assertEquals(resonance.resolvable_q, null);
  assertStringIncludes(await scratch.read("case", "resonances.csv"), ",NaN,");
});

Deno.test("a run names the step that skips its pulse, and no wall", async () => {
  await using scratch = await scratchFolder();
  const { stderr } = await simulate(scratch, faultyCase("wrong_unit"));
  assertStringIncludes(stderr, "skips the pulse");
  assertEquals(stderr.includes("conducting wall"), false);
});
