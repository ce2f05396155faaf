import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { faultyCase, runCase, simulate } from "../../../../../testing/simulation.ts";

/**
 * The trapped mode of `plug.geo`, from k cot(k a) = −κ in a guide whose cut-off is 0.5. Its Q is
 * that of the plug's conductivity, over the plug's share of the electric energy.
 */
function trappedMode(epsilon, sigma) {
  const length = 0.55;
  const numbersAt = (f) =>
    [epsilon * f * f - 0.25, 0.25 - f * f].map((x) => 2 * Math.PI * x ** 0.5);
  let [low, high] = [0.5 / Math.sqrt(epsilon), 0.5];
  for (let i = 0; i < 50; i++) {
    const middle = (low + high) / 2;
    const [k, kappa] = numbersAt(middle);
    if (k * Math.cos(k * length) + kappa * Math.sin(k * length) > 0) low = middle;
    else high = middle;
  }
  const [k, kappa] = numbersAt(low);
  const inPlug = length / 2 - Math.sin(2 * k * length) / (4 * k);
  const stored = epsilon * inPlug + Math.sin(k * length) ** 2 / (2 * kappa);
  return { frequency: low, q: 2 * Math.PI * low * stored / (sigma * inPlug), kappa };
}

const warningsIn = (stderr) => stderr.split("\n").filter((line) => line.startsWith("warning"));
const numberIn = (text, pattern) => Number(text.match(pattern)[1]);

gmshTest(
  "a Q that the layer falsifies is left out, and the advised distance gives it",
  async () => {
    await using scratch = await scratchFolder();
    const exact = trappedMode(2.5, 0.002);
    const spec = { ...faultyCase("trapped_mode"), resonances: { between: [0.3, 0.49] } };
    const near = await simulate(scratch, spec);
    assertMatch(near.stderr, /at 0.467 has no trustworthy Q: an evanescent field .* layer at zmax/);
    assertEquals((await near.columns("resonances")).q, [NaN]);
    const tenfold = numberIn(near.stderr, /each further ([\d.]+) leaves a tenth/);
    assertAlmostEquals(tenfold * 2 * exact.kappa / Math.LN10, 1, 0.1);

    const far = await simulate(scratch, {
      ...spec,
      mesh: { ...spec.mesh, numbers: { len: 2.2 + 3.3 * tenfold } },
    });
    assertEquals(warningsIn(far.stderr), []);
    const { frequency, q } = await far.columns("resonances");
    assertAlmostEquals(frequency[0] / exact.frequency, 1, 1e-3);
    assertAlmostEquals(q[0] / exact.q, 1, 0.03);
  },
);

gmshTest("a tail that dies in the layer's first cells touches Q too", async () => {
  await using scratch = await scratchFolder();
  const spec = faultyCase("trapped_mode");
  const { stderr, columns } = await simulate(scratch, {
    ...spec,
    mesh: { ...spec.mesh, numbers: { len: 2.6 } },
    materials: { plug: { epsilon: 8, sigma: 0.002 }, air: {} },
    pml: { thickness: 1.8, sides: ["zmax"] },
    sources: [{ ...spec.sources[0], pulse: { frequency: 0.27, bandwidth: 0.1 } }],
    resonances: { between: [0.2, 0.33] },
  });
  const error = Math.abs((await columns("resonances")).q[0] / trappedMode(8, 0.002).q - 1);
  const said = numberIn(stderr, /Q of the resonance at 0.282 may be off by up to about (\d+) %/) /
    100;
  assert(error / 2 < said && said < 3 * error, `${said} for ${error}`);
});

gmshTest(
  "a trapped mode that the layer feeds is said to grow, with or without resonances",
  async () => {
    await using scratch = await scratchFolder();
    const spec = { ...faultyCase("trapped_mode_grows"), time: { end: 300 } };
    const { stderr, columns } = await simulate(scratch, spec);
    assertMatch(stderr, /the resonance at 0.419 grows, so it has no Q: an evanescent field/);
    assertMatch(stderr, /the field grows after the sources have ended.* Lengthen the mesh/);
    assert(!stderr.includes("too short"), stderr);
    const { frequency, q } = await columns("resonances");
    assertAlmostEquals(frequency[0] / trappedMode(3.35, 0).frequency, 1, 1e-3);
    assertEquals(q[0], NaN);
  },
);

gmshTest(
  "a guide near its cut-off has its reflection named, and the advice removes it",
  async () => {
    await using scratch = await scratchFolder();
    const spec = faultyCase("guide_into_layer");
    const reflectionOf = async ({ columns }) => {
      const { real, imag } = await columns("s_parameters");
      return Math.hypot(real[0], imag[0]);
    };
    // An endless guide reflects nothing, so all of S11 is the layer's.
    const thin = await simulate(scratch, spec);
    const said = numberIn(
      thin.stderr,
      /most at 7.7 GHz: the matched layer at zmax reflects (\d+) %/,
    );
    assertAlmostEquals(said / 100 / await reflectionOf(thin), 1, 0.15);

    const thickness = numberIn(thin.stderr, /"thickness": ([\d.]+)/);
    const strength = numberIn(thin.stderr, /"strength": ([\d.]+)/);
    const thick = await simulate(scratch, {
      ...spec,
      mesh: { ...spec.mesh, numbers: { ...spec.mesh.numbers, l: 20 + thickness } },
      pml: { ...spec.pml, thickness, strength },
    });
    assertEquals(warningsIn(thick.stderr), []);
    assert(await reflectionOf(thick) < 0.015);
  },
);

Deno.test("a source's field is doubted near a cut-off, on a lower side with magnetic walls", async () => {
  await using scratch = await scratchFolder();
  // Between electric walls 1 apart, the cut-off is 0.5.
  const guide = (frequency) => ({
    kind: "simulation",
    mesh: { box: [2, 1, 0.3], cells: 5 },
    boundaries: { xmin: "pmc", xmax: "pmc" },
    pml: { thickness: 1.2, sides: ["xmin"] },
    sources: [{
      dipole: [1.7, 0.5, 0.14],
      direction: [0, 0, 1],
      pulse: { frequency, bandwidth: 0.1 },
    }],
    time: { end: 70 },
    view: { frames: 0 },
  });
  const near = await simulate(scratch, guide(0.57));
  assertMatch(
    near.stderr,
    /the field may be off .* most at 0.52: the matched layer at xmin reflects/,
  );
  const above = await simulate(scratch, guide(0.8));
  assert(!above.stderr.includes("matched layer at"), above.stderr);
});

gmshTest("a backward wave stops the run, and the advised boundary carries it", async () => {
  await using scratch = await scratchFolder();
  const { rows: _, ...spec } = { ...faultyCase("backward_wave"), time: { end: 120 } };
  const { status, stderr } = await runCase(scratch, spec);
  assertEquals(status, 3);
  assertMatch(stderr, /the field grows .* backward wave.* "absorbing" boundary/);
  assert(!stderr.includes("thicker"), stderr);

  const end = 'Physical Surface("end") = Surface In BoundingBox{-e, -e, 1.6 - e, 1, 1, 9};\n';
  const file = await scratch.write("rod.geo", await Deno.readTextFile(spec.mesh.file) + end);
  const boundaries = { ...spec.boundaries, end: "absorbing" };
  const { columns } = await simulate(scratch, {
    ...spec,
    mesh: { file },
    boundaries,
    pml: undefined,
  });
  const { energy } = await columns("energy");
  assert(energy.at(-1) < energy[Math.floor(energy.length / 2)]);
});
