import { assert, assertEquals, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gridMesh, steps } from "../../../../../testing/cross_sections.ts";
import { mshContents, writeMsh } from "../../../../../testing/gmsh_writer.ts";
import { runCase, simulate } from "../../../../../testing/simulation.ts";
import { complex, fromPolar, magnitude, squareRoot, subtract } from "../../../../linalg/complex.ts";
import { pointIn } from "../../../../mesh/mesh.ts";
import { topologyOf } from "../../../../mesh/topology.ts";

/** Cut-offs: 0.25, then 0.5. */
const GUIDE = {
  kind: "simulation",
  mesh: { box: [2, 0.8, 1], cells: 4 },
  ports: [{ wave: "zmin" }, { wave: "zmax" }],
  frequencies: { from: 0.3, to: 0.45, points: 4 },
};

async function warningsOf(spec) {
  await using scratch = await scratchFolder();
  return (await simulate(scratch, spec, "--dry-run")).stderr;
}

/** exp(−iβ) for a square of β of either sign, or a complex one. */
function delay(square) {
  const { re, im } = squareRoot(typeof square === "number" ? complex(square) : square);
  return fromPolar(Math.exp(im), -re);
}

/** S is that of a matched line of length 1, with β² as a function of ω. */
async function assertMatchedLine({ columns }, squaredWavenumber, tolerance) {
  const { frequency, to, from, real, imag } = await columns("s_parameters");
  assert(frequency.length > 0);
  frequency.forEach((f, row) => {
    const passes = to[row] !== from[row];
    const expected = passes ? delay(squaredWavenumber(2 * Math.PI * f)) : complex(0);
    const error = magnitude(subtract(complex(real[row], imag[row]), expected));
    assert(error < tolerance, `S${to[row]}${from[row]} is ${error} off at ${f}`);
  });
}

const te10 = (omega) => omega ** 2 - (Math.PI / 2) ** 2;

/** A guide of length 1 in a file: volume 1 below y = 0.5 and 2 above, surfaces 1 to 3 across it. */
async function writeGuide(scratch, mesh, place?) {
  const contents = mshContents(mesh, 1, place);
  contents.elements.forEach((element, cell) => {
    const [, y] = pointIn(mesh.points, mesh.tetrahedra, cell, [0.25, 0.25, 0.25, 0.25]);
    element.groups = [y < 0.5 ? 1 : 2];
  });
  const { faces } = topologyOf(mesh);
  for (let at = 0; at < faces.length; at += 3) {
    const corners = [...faces.subarray(at, at + 3)];
    const group = [0, 1, 0.5].findIndex((z) => corners.every((v) => mesh.points[3 * v + 2] === z));
    if (group < 0) continue;
    contents.elements.push({ type: 2, nodes: corners.map((v) => v + 1), groups: [group + 1] });
  }
  await Deno.writeFile(scratch.path("guide.msh"), writeMsh(contents));
  return { ...GUIDE, mesh: { file: "guide.msh" }, ports: [{ wave: 1 }, { wave: 2 }] };
}

Deno.test("a guide that is turned out of the axes passes its mode, without a warning", async () => {
  await using scratch = await scratchFolder();
  const turn = ([x, y, z]) =>
    [2 * x - y + 2 * z, 2 * x + 2 * y - z, 2 * y + 2 * z - x].map((c) => c / 3);
  const mesh = gridMesh(steps(0, 2, 8), steps(0, 0.5, 2), steps(0, 1, 4));
  const result = await simulate(scratch, await writeGuide(scratch, mesh, turn));
  assert(!/^warning/m.test(result.stderr), result.stderr);
  await assertMatchedLine(result, te10, 1e-3);
  assertMatch(result.stdout, /TE mode, E along \(0.33, -0.67, -0.67\), cut-off 0.25, /);
  assertMatch(await Deno.readTextFile(scratch.path("case", "run.json")), /"cut_off": 0.2500/);
});

Deno.test("below the cut-off the mode decays, and the user is told", async () => {
  await using scratch = await scratchFolder();
  const result = await simulate(scratch, { ...GUIDE, frequencies: [0.15, 0.22, 0.3] });
  assertMatch(result.stderr, /^warning.*does not propagate below the cut-off at 0.25/m);
  await assertMatchedLine(result, te10, 2e-3);
});

Deno.test("a lossy guide is matched on both sides of its cut-off", async () => {
  await using scratch = await scratchFolder();
  const lossy = { materials: { "*": { sigma: 0.3 } }, frequencies: [0.22, 0.25, 0.26, 0.4] };
  const result = await simulate(scratch, { ...GUIDE, ...lossy });
  await assertMatchedLine(result, (omega) => complex(te10(omega), -0.3 * omega), 1e-3);
});

Deno.test("two ports on each face carry a mode each, and none is left to warn of", async () => {
  await using scratch = await scratchFolder();
  const ports = [["zmin", 2], ["zmax", 1], ["zmin", 1], ["zmax", 2]].map(([wave, mode]) => ({
    wave,
    mode,
  }));
  const mesh = { box: [2, 0.5, 1], cells: 6 };
  const result = await simulate(scratch, { ...GUIDE, mesh, ports, frequencies: [0.6] });
  assert(!/^warning.*ports\[/m.test(result.stderr), result.stderr);
  const { to, from, real, imag } = await result.columns("s_parameters");
  assertEquals(to.length, 16);
  to.forEach((_, row) => {
    const [a, b] = [ports[to[row] - 1], ports[from[row] - 1]];
    const square = (1.2 * Math.PI) ** 2 - (a.mode * Math.PI / 2) ** 2;
    const expected = a.mode === b.mode && a.wave !== b.wave ? delay(square) : complex(0);
    const error = magnitude(subtract(complex(real[row], imag[row]), expected));
    assert(error < 5e-3, `S${to[row]}${from[row]} is ${error} off`);
  });
});

Deno.test("between magnetic walls a TM mode passes", async () => {
  await using scratch = await scratchFolder();
  const mesh = { box: [2, 0.8, 1], cells: 6 };
  const result = await simulate(scratch, { ...GUIDE, mesh, boundaries: { "*": "pmc" } });
  assertMatch(result.stdout, /TM mode/);
  await assertMatchedLine(result, te10, 2e-3);
});

Deno.test("a hybrid mode, which no sheet matches, passes with the β of its transverse resonance", async () => {
  await using scratch = await scratchFolder();
  const mesh = gridMesh(steps(0, 2, 8), steps(0, 1, 6), steps(0, 1, 6));
  const result = await simulate(scratch, {
    ...await writeGuide(scratch, mesh),
    materials: { 1: { epsilon: 4 }, 2: {} },
    frequencies: { from: 0.21, to: 0.25, points: 5 },
  });
  // The mode without H_y: (k/ε) tan(k/2) below and −q tanh(q/2) above sum to zero.
  const squaredWavenumber = (omega) => {
    let [low, high] = [omega ** 2, 4 * omega ** 2];
    for (let i = 0; i < 50; i++) {
      const square = (low + high) / 2;
      const [k, q] = [Math.sqrt(4 * omega ** 2 - square), Math.sqrt(square - omega ** 2)];
      if (k / 4 * Math.tan(k / 2) > q * Math.tanh(q / 2)) low = square;
      else high = square;
    }
    return low - (Math.PI / 2) ** 2;
  };
  await assertMatchedLine(result, squaredWavenumber, 2e-3);
});

Deno.test("a port that is not driven absorbs its mode, or says how much it reflects", async () => {
  await using scratch = await scratchFolder();
  const ports = [{ wave: "zmin" }, { wave: "zmax", excite: false }];
  const result = await simulate(scratch, { ...GUIDE, ports, frequencies: [0.34, 0.37, 0.4] });
  assert(!/^warning/m.test(result.stderr), result.stderr);
  await assertMatchedLine(result, te10, 3e-3);
  const stderr = await warningsOf({ ...GUIDE, ports, frequencies: [0.255, 0.4] });
  assertMatch(stderr, /^warning.*ports\[1\].*not driven, and reflects up to 0\.\d/m);
});

const SQUARE = { box: [2, 2, 1], cells: 3 };
const WARNINGS = {
  "a second mode": [{ frequencies: [0.3, 0.55] }, /second mode propagates.*cut-off 0\.(5|499)/],
  "degenerate modes": [{ mesh: SQUARE, frequencies: [0.3] }, /2 TE modes are degenerate/],
  "a tilted crystal": [
    { materials: { "*": { epsilon: [[1, 0, 0], [0, 1, 0.1], [0, 0.1, 1]] } } },
    /no principal axis.* 10 %/,
  ],
};
for (const [name, [keys, pattern]] of Object.entries(WARNINGS)) {
  Deno.test(`a wave port warns of ${name}`, async () => {
    const stderr = await warningsOf({ ...GUIDE, ...keys });
    assertMatch(stderr, new RegExp(`^warning.*ports\\[0\\].*${pattern.source}`, "m"));
  });
}

Deno.test("a polarization chooses among degenerate modes", async () => {
  await using scratch = await scratchFolder();
  const ports = [{ wave: "zmin", polarization: [1, 0, 0] }, {
    wave: "zmax",
    polarization: [-3, 4, 0],
  }];
  const result = await simulate(scratch, { ...GUIDE, mesh: SQUARE, ports, frequencies: [0.3] });
  assert(!/^warning.*ports\[/m.test(result.stderr), result.stderr);
  const { real, imag } = await result.columns("s_parameters");
  const { re, im } = delay(te10(0.6 * Math.PI));
  assert(Math.hypot(real[1] + 0.6 * re, imag[1] + 0.6 * im) < 0.02, `${real}; ${imag}`);
});

Deno.test("bad wave ports are refused with their cause", async () => {
  await using scratch = await scratchFolder();
  const mesh = gridMesh(steps(0, 2, 4), [0, 0.4, 0.8], steps(0, 1, 2));
  const spec = await writeGuide(scratch, mesh, ([x, y, z]) => [x, y, z * (1 + x * x / 50)]);
  const refusals = [
    [{ wave: 2 }, {}, /ports\[0\]\.wave.*"2" is not flat/],
    [{ wave: 3 }, {}, /16 of its 16 faces inside the mesh/],
    [{ wave: 1 }, { frequencies: [0.1, 0.2] }, /ends at 0.2, below the cut-off.* at 0.25/],
    [{ wave: 1, mode: 2 }, {}, /below the cut-off.* at 0.50/],
    [{ wave: 1, mode: "common" }, {}, /two conductors and a ground, but the port has 1 in all/],
    [{}, { ports: [{ wave: 1 }, { wave: 1, mode: 1 }] }, /ports\[1\].*shares its face with port 1/],
    [{ wave: 1, polarization: [0, 0, 1] }, {}, /in the port's plane/],
    [{ wave: 1, polarization: [0, 0, 0] }, {}, /in the port's plane/],
    [{ wave: 1, polarization: [1, 0, 0] }, {}, /mean field along \(0, 1, 0\)/],
    [{ wave: 1 }, { materials: { "*": { poles: [{ drude: 1, damping: 0.01 }] } } }, /no positive/],
  ];
  for (const [port, keys, pattern] of refusals) {
    const { status, stderr } = await runCase(scratch, { ...spec, ports: [port], ...keys });
    assertEquals(status, 2, stderr);
    assertMatch(stderr, pattern);
  }
});
