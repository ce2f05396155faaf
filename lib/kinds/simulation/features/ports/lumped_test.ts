/** The sheets of lumped ports: their shape, their signs and their inductance. */
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertMatch,
  assertRejects,
} from "@std/assert";
import { checkCase, InputError } from "../../../../../mod.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import {
  brickMesh,
  distanceFrom,
  layeredLine,
  lumped,
  runOn,
} from "../../../../../testing/lines.ts";
import { quarterPost } from "../../../../../testing/post.ts";
import { faultyCase } from "../../../../../testing/simulation.ts";

const UP = [0, 1, 0];
const DOWN = [0, -1, 0];

function check({ mesh, spec }, more = {}) {
  const whole = {
    kind: "simulation",
    mesh: { file: "held" },
    frequencies: [0.01],
    ...spec,
    ...more,
  };
  return checkCase(whole, { threads: 1, meshes: { held: mesh } });
}

/** A quarter of the space between two tubes and two plates. `twist` turns each layer further. */
function tubes({ twist = 0, flare = 0 }) {
  const mesh = brickMesh(
    [3, 2, 1],
    {
      plates: ([, y]) => y === 0,
      lid: ([, y]) => y === 2,
      inner: ([, , z]) => z === 0,
      outer: ([, , z]) => z === 1,
    },
    {},
    ([x, y, z]) => {
      const angle = (x + (x % 3 === 0 || z === 1 ? 0 : twist * (y - 1))) * Math.PI / 6;
      const radius = 1 + z + flare * y;
      return [radius * Math.sin(angle), 0.15 * y, radius * Math.cos(angle)];
    },
  );
  const boundaries = { plates: "pec", lid: "pec", "*": "pmc" };
  return { mesh, spec: { boundaries, ports: [lumped("inner", 3), lumped("outer", 2)] } };
}

Deno.test("a round gap whose triangles are tilted is a port, and has the right voltage", async () => {
  const { network } = await runOn(tubes({ twist: 0.4 }), { frequencies: [1e-5] });
  // So low, the two ports are simply joined.
  const joined = { S11: { re: -1 / 5, im: 0 }, S21: { re: 2 * Math.sqrt(6) / 5, im: 0 } };
  assertLess(distanceFrom(network, () => joined), 2e-3);
});

Deno.test("a cone is refused, and so is a tube with its direction askew", async () => {
  await assertRejects(() => check(tubes({ flare: 0.03 })), InputError, "out of the port's plane");
  const ports = [lumped("inner", 1, [0.1, 1, 0])];
  await assertRejects(() => check(tubes({ twist: 0.4 }), { ports }), InputError, "direction");
});

gmshTest("the gap of a thin dipole is a port on fine cells", async () => {
  const spec = faultyCase("round_wire");
  const { plan } = await checkCase({ ...spec, far_field: undefined }, { threads: 1 });
  // A quarter of the circumference is 471 µm, and chords are a little shorter.
  assertMatch(plan.join(" "), /1 mm long and 4[5-7]\d µm wide/);
});

const pair = (directions) => ({
  ports: [{
    lumped: directions.map((direction, k) => ({ group: ["first", "second"][k], direction })),
    impedance: 1,
  }],
});

/** A strip between two grounds, with a sheet below and above it. The `pec` faces join some. */
function stripline(length, pec) {
  const mesh = brickMesh([4, 2, length], {
    first: ([x, y, z]) => z === 0 && y <= 1 && x >= 1 && x <= 3,
    second: ([x, y, z]) => z === 0 && y >= 1 && x >= 1 && x <= 3,
    strip: ([x, y]) => y === 1 && x >= 1 && x <= 3,
    bottom: ([, y]) => y === 0,
    top: ([, y]) => y === 2,
    side: ([x]) => x === 0,
    end: ([, , z]) => z === length,
  });
  const named = ["strip", "bottom", "top", ...pec].map((name) => [name, "pec"]);
  return { mesh, spec: { boundaries: { ...Object.fromEntries(named), "*": "pmc" } } };
}

for (const [length, ...pec] of [[4, "side"], [4, "side", "end"], [1, "side", "end"], [3, "end"]]) {
  Deno.test(`a stripline ${length} long, closed at ${pec}, needs opposite directions`, async () => {
    const line = stripline(length, pec);
    assertEquals((await check(line, pair([UP, DOWN]))).warnings, []);
    const { message } = await assertRejects(() => check(line, pair([UP, UP])), InputError);
    assertMatch(message, /lumped\[1\]\.direction: .*opposite signs.*Reverse/);
  });
}

Deno.test("sheets in series between three conductors are a differential port", async () => {
  assertEquals((await check(stripline(2, []), pair([UP, UP]))).warnings, []);
});

Deno.test("a coplanar line needs opposite directions, and a long loop only gets a warning", async () => {
  const flat = (test) => ([x, y, z]) => z === 1 && test(x, y);
  const planar = (height, isBridge) => ({
    mesh: brickMesh([5, height, 2], {
      first: flat((x, y) => x >= 1 && x <= 2 && y >= 2 && y <= 3),
      second: flat((x, y) => x >= 3 && x <= 4 && y >= 2 && y <= 3),
      left: flat((x) => x <= 1),
      right: flat((x) => x >= 4),
      middle: flat((x, y) => x >= 2 && x <= 3 && y >= 2 && y <= 3),
      bridge: flat((_, y) => isBridge(y)),
    }),
    spec: { boundaries: { left: "pec", right: "pec", middle: "pec", bridge: "pec", "*": "pmc" } },
  });
  const [along, against] = [[1, 0, 0], [-1, 0, 0]];
  const line = planar(4, (y) => y <= 1);
  assertEquals((await check(line, pair([along, against]))).warnings, []);
  await assertRejects(() => check(line, pair([along, along])), InputError, "opposite signs");
  const loop = planar(12, (y) => y >= 11);
  assertMatch((await check(loop, pair([along, along]))).warnings[0], /round a loop/);
});

gmshTest("a stripline's sheets with one direction are refused", async () => {
  await assertRejects(() => checkCase(faultyCase("opposed_sheets")), InputError, "opposite signs");
});

const estimateIn = ({ plan }) => Number(plan.join(" ").match(/inductance\s+about\s+([\d.]+)/)[1]);

Deno.test("the inductance in the plan is that of a gap between plates that are shorted nearby", async () => {
  const frequency = 0.01;
  const found = [];
  for (const width of [0.4, 0.8]) {
    const post = quarterPost(width, 4);
    // The second frequency keeps the pulse short.
    const { s: { S11 } } = (await runOn(post, { frequencies: [frequency, 0.12] })).network;
    const measured = 4 / Math.tan(Math.atan2(S11.imag[0], S11.real[0]) / 2) /
      (2 * Math.PI * frequency);
    // The box acts as a tube of 0.5394 times its side, and the sheet as a wire of e^(−3/2) its width.
    const exact = 4 * 2 / (2 * Math.PI) * (Math.log(0.5394 * 3 / width) + 1.5);
    assertAlmostEquals(measured / exact, 1, 0.02);
    const estimate = estimateIn(await check(post));
    assertAlmostEquals(estimate / measured, 1, 0.1);
    found.push(measured - estimate);
  }
  // What is left is the box's, and does not depend on the sheet.
  assertAlmostEquals(found[0], found[1], 0.2);
});

Deno.test("the plan tells what the inductance reflects, and has none for a sheet across a line", async () => {
  const planOf = async (...given) => (await check(...given)).plan.join(" ").replace(/\s+/g, " ");
  // X = 2π · 0.02 · 3.2, on R = 0.5, reflects X / √(4R² + X²).
  assertMatch(
    await planOf(quarterPost(0.6, 0.5), { frequencies: [0.02] }),
    /reflects 0\.3[78] at 0\.02/,
  );
  assert(!(await planOf(quarterPost(0.6, 50))).includes("reflects"));
  assert(!(await planOf(layeredLine([1, 1], [1, 1]))).includes("inductance"));
});
