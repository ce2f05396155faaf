import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { checkCase, InputError } from "../../../../../mod.ts";
import { brickMesh, lumped } from "../../../../../testing/lines.ts";

const mesh = brickMesh([2, 3, 4], {
  bottom: ([, y]) => y === 0,
  top: ([, y]) => y === 3,
  near: ([, , z]) => z === 0,
  far: ([, , z]) => z === 4,
  half: ([x, , z]) => z === 0 && x <= 1,
  low: ([, y, z]) => z === 2 && y <= 1,
  floating: ([, y, z]) => z === 2 && y >= 1 && y <= 2,
  triangle: ([x, y, z]) => z === 2 && y <= x,
  middle: ([, , z]) => z === 2,
}, { block: ([, , z]) => z > 2 && z < 3 });

const SOUND = {
  kind: "simulation",
  mesh: { file: "held" },
  boundaries: { bottom: "pec", top: "pec", "*": "pmc" },
  ports: [lumped("near", 1), lumped("far", 1)],
  frequencies: { from: 0.01, to: 0.1, points: 10 },
};
const check = (change) =>
  checkCase({ ...SOUND, ...change }, { threads: 1, meshes: { held: mesh } });
const only = (...port) => ({ ports: [lumped(...port)] });
const expecting = (keys) => ({ expect: [{ ...keys, between: [0, 1] }] });

const REFUSALS = {
  "a port that floats": [
    only("floating", 1),
    "ports[0].lumped[0]",
    "touches no conductor at its ends",
  ],
  "a port with one loose end": [
    only("low", 1),
    "touches no conductor at its end near",
    "BooleanFragments",
  ],
  "a port on a conductor": [{ boundaries: { near: "pec" } }, 'lies on the conductor "near"'],
  "a port on an absorbing group": [{ boundaries: { far: "absorbing" } }, "ports[1]", "of its own"],
  "a port on a metal volume": [
    { ...only("middle", 1), materials: { block: "pec", "*": {} } },
    'on or in a "pec" volume',
  ],
  "a port between default walls": [{ boundaries: {} }, "shorts it", '"pmc"'],
  "a direction along the plates": [only("near", 1, [1, 0, 0]), "runs along the port's direction"],
  "a direction out of the plane": [only("near", 1, [0, 1, 1]), "out of the port's plane, by 45°"],
  "a diagonal direction": [only("near", 1, [1, 1, 0]), "no rectangle"],
  "a direction of zero": [only("near", 1, [0, 0, 0]), "the direction is zero"],
  "a triangle": [only("triangle", 1), "no rectangle"],
  "a rectangle called radial": [only("near", 1, "radial"), "must be an annulus"],
  "ports that overlap": [
    { ports: [lumped("near", 1), lumped("half", 1)] },
    "port 2 overlaps port 1",
  ],
  "an unknown group": [only("neer", 1), 'Did you mean "near"?'],
  "a resistance of zero": [only("near", 0), "ports[0].impedance", "more than 0"],
  "no resistance and no unit": [only("near"), 'needs an "impedance"'],
  "no driven port": [{ ports: [{ ...lumped("near", 1), excite: false }] }, "no port is driven"],
  "no frequencies": [{ frequencies: undefined }, 'need the key "frequencies"'],
  "frequencies without ports": [{ ports: undefined, time: { end: 1 } }, 'Add "ports"'],
  "neither ports nor time": [{ ports: undefined, frequencies: undefined }, '"time" is missing'],
  "a falling sweep": [{ frequencies: { from: 0.1, to: 0.01 } }, "frequencies.to", "Exchange"],
  "a frequency of zero": [{ frequencies: [0, 0.1] }, "frequencies[0]", "above 0"],
  "a frequency twice": [{ frequencies: [0.1, 0.1] }, "listed twice"],
  "a band far above the mesh's": [{ frequencies: [0.1, 5] }, "too coarse", "resolves up to about"],
  "a step that skips the band": [{ time: { step: 3 } }, "time.step", "too long"],
  "a source": [{ sources: [{ current: [0, "t", 0] }] }, '"sources" cannot stand beside "ports"'],
  "an initial field": [{ initial: [0, 1, 0] }, '"initial" cannot stand beside'],
  "resonances": [{ resonances: { between: [0.1, 0.2] } }, '"resonances" cannot stand beside'],
  "an entry beyond the ports": [expecting({ of: "s_db", s: [3, 1] }), "there is no port 3"],
  "an entry that no run gives": [
    {
      ...expecting({ of: "s_db", s: [1, 2] }),
      ports: [SOUND.ports[0], { ...SOUND.ports[1], excite: false }],
    },
    "S12 needs a run of port 2",
  ],
  "a frequency off the sweep": [expecting({ of: "s_db", s: [1, 1], at: 0.033 }), "nearest is 0.03"],
  "a formula of x": [expecting({ of: "s_error", s: [1, 1], equals: "x" }), 'unknown name "x"'],
  "a formula with a pole": [
    expecting({ of: "s_error", s: [1, 1], equals: "1 / (f - 0.1)" }),
    "no finite",
  ],
  "a measure of one run": [expecting({ of: "energy_drift" }), "each port has its own"],
};

for (const [name, [change, ...phrases]] of Object.entries(REFUSALS)) {
  Deno.test(`refused before the run: ${name}`, async () => {
    const { message } = await assertRejects(() => check(change), InputError);
    for (const phrase of phrases) assertStringIncludes(message, phrase);
  });
}

Deno.test("a sound case has a plan for each port and no warning", async () => {
  const { warnings, plan } = await check({});
  assertEquals(warnings, []);
  assertStringIncludes(plan.join("\n"), "port 2: lumped, 3 long and 2 wide");
});

Deno.test("a band that the mesh barely carries, and an end within the pulse, are warned of", async () => {
  assertStringIncludes(
    (await check({ frequencies: [0.4] })).warnings[0],
    "too coarse for the band",
  );
  assertStringIncludes((await check({ time: { end: 5 } })).warnings[0], "past time.end");
});
