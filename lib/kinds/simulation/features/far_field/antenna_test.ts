/** What is said of an antenna, from whole runs of small ones that are turned off the axes. */
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { Frame, rotationOf, sphericalBasis } from "../../../../../testing/frame.ts";
import { brickMesh, lumped, runOn } from "../../../../../testing/lines.ts";
import { simulate } from "../../../../../testing/simulation.ts";
import { plainTable } from "../../../../base/display.ts";
import { decodeVtuArray } from "../../../../formats/vtu.ts";
import { dot } from "../../../../linalg/dense.ts";
import { simulation } from "../../simulation.ts";

const frame = new Frame({ rotation: rotationOf([5, 1, -2, 3]) });
const placed = (edge) => (indices) => frame.vector(indices.map((index) => edge * index));
const anglesOf = ([x, y, z]) => [Math.acos(z), Math.atan2(y, x)].map((a) => a * 180 / Math.PI);
const isAt = (place) => (middle) => middle.every((index, axis) => index === place[axis]);
const pulse = { frequency: 0.6, bandwidth: 1 };
const OPEN = { element: "EJ1+", boundaries: { "*": "absorbing" } };

Deno.test("an unequal crossed pair, a quarter wave apart, has its hand and its axial ratio", async () => {
  const volumes = { first: isAt([3.5, 3.5, 2.5]), second: isAt([3.5, 3.5, 4.5]) };
  const mesh = brickMesh([7, 7, 7], {}, volumes, placed(1 / 8));
  const [theta, phi] = anglesOf(frame.vector([0, 0, 1]));
  const toward = [theta, phi];
  // The second is nearer and so leads: 2x + iy turns from y to x, which is the left hand along z.
  const { tables: { far_field: [row] }, verdicts } = await runOn({ mesh, spec: OPEN }, {
    sources: [
      { current: frame.vector([2, 0, 0]), group: "first", pulse },
      { current: frame.vector([0, 1, 0]), group: "second", pulse },
    ],
    time: { end: 7 },
    far_field: { frequencies: [1], theta: [theta], phi: [phi] },
    expect: [
      { of: "axial_ratio", toward, between: [1.94, 2.06] },
      { of: "axial_ratio_db", toward, between: [5.76, 6.28] },
      { of: "directivity_lhcp", toward, between: [1.31, 1.39] },
      { of: "directivity_rhcp", toward, between: [0.14, 0.16] },
    ],
  });
  assertEquals(verdicts.map(({ status }) => status), Array(4).fill("pass"), JSON.stringify(row));
  assertAlmostEquals(row.directivity_lhcp / row.directivity, 0.9, 0.01);
  assertEquals(row.realised_gain, null);
});

Deno.test("a mismatched port realises the gain that its impedance lets in", async () => {
  const gap = ([x, y, z]) => x === 3 && (y === 2 || y === 3) && (z === 2 || z === 3);
  const plate = (height) => ([x, y, z]) =>
    z === height && Math.abs(x - 3) <= 1 && (y === 2 || y === 3);
  const mesh = brickMesh([6, 5, 5], { gap, low: plate(2), high: plate(3) }, {}, placed(0.2));
  const along = frame.vector([0, 0, 1]);
  const run = (impedance, keys) =>
    runOn({ mesh, spec: OPEN }, {
      boundaries: { low: "pec", high: "pec", "*": "absorbing" },
      ports: [{ ...lumped("gap", impedance, along), ...keys }],
      frequencies: [0.6],
      time: { tolerance: 1e-3 },
      far_field: { frequencies: [0.6], theta: [10], phi: [0] },
    });
  const [first, { tables: { radiation: [peak] } }] = [await run(1), await run(3)];
  const { real: [re], imag: [im] } = first.network.s.S11;
  const [r, x] = [1 - re * re - im * im, 2 * im].map((part) => part / ((1 - re) ** 2 + im * im));
  const matched = 4 * 3 * r / ((r + 3) ** 2 + x * x);
  assert(matched < 0.5);
  assertAlmostEquals(peak.realised_gain / peak.gain / matched, 1, 0.05);
  const [referred] = (await run(1, { reference: 3 })).tables.radiation;
  assertAlmostEquals(referred.realised_gain / referred.gain / matched, 1, 1e-6);
});

Deno.test("a short dipole is 90° wide, a ring, and co-polar, whatever angles are listed", async () => {
  const mesh = brickMesh([5, 5, 5], {}, { core: isAt([2.5, 2.5, 2.5]) }, placed(0.2));
  const along = frame.vector([0, 0, 1]);
  const { tables: { radiation: [peak] } } = await runOn({ mesh, spec: OPEN }, {
    sources: [{ current: along, group: "core", pulse }],
    time: { end: 7 },
    far_field: { frequencies: [0.6], theta: [10], phi: [0] },
  });
  assertAlmostEquals(peak.beamwidth_e, 90, 2);
  assertEquals(peak.beamwidth_h, 360);
  assertAlmostEquals(peak.directivity_co, 1.5, 0.04);
  const [, south, east] = sphericalBasis(peak.theta, peak.phi);
  assertAlmostEquals(
    Math.tan(peak.tilt * Math.PI / 180) * dot(along, south),
    dot(along, east),
    0.03,
  );
});

const MONOPOLE = {
  kind: "simulation",
  mesh: { box: [1, 1, 1], cells: 5 },
  element: "EJ1+",
  boundaries: { xmin: "pmc", ymin: "pmc", zmin: "pec", "*": "absorbing" },
  sources: [{ dipole: [0, 0, 0], direction: [0, 0, 1], pulse }],
  time: { end: 7 },
  far_field: { frequencies: [0.5, 0.6], theta: [20], phi: [0], ground: "zmin" },
};

Deno.test("a monopole's beam ends at its ground, in the tables, the words and the 3D file", async () => {
  await using scratch = await scratchFolder();
  await simulate(scratch, MONOPOLE);
  const record = JSON.parse(await scratch.read("case", "run.json"));
  const { patterns } = record.runs[0].values.phasors.far;
  for (const { beam: { widths, front_to_back } } of patterns) {
    assertAlmostEquals(widths[0], 45, 1);
    assertEquals(widths[1], 360);
    assertAlmostEquals(front_to_back, 1);
  }
  const shown = () => simulation.present(record.case, record);
  assertMatch(
    shown().answer[0],
    /4\d° wide in the E-plane and goes all round the H-plane\. .* linear, along z/,
  );
  assertEquals(shown().figures.filter(({ name }) => /-(3d|beam|gain)$/.test(name)).length, 5);
  const lines = simulation.display(record.case, record).flatMap((table) =>
    plainTable(table).split("\n").slice(1)
  );
  assertEquals(lines.filter(({ length }) => length > 100), []);

  const file = await Deno.readFile(scratch.path("case", "patterns", "0001.vtu"));
  const points = new Float64Array(decodeVtuArray(file, "Points"));
  const directivities = new Float32Array(decodeVtuArray(file, "directivity"));
  assert(directivities.length > 2000);
  directivities.forEach((found, k) => {
    const [x, y, z] = points.subarray(3 * k, 3 * k + 3);
    assert(z > -1e-9);
    assertAlmostEquals(found, 3 * (x * x + y * y) / (x * x + y * y + z * z) || 0, 0.06);
  });

  // Earlier releases stored neither.
  for (const pattern of patterns) for (const key of ["beam", "drawn"]) delete pattern[key];
  assertMatch(shown().answer[0], /dBi towards θ = 90°/);
  assertEquals(shown().figures.filter(({ name }) => name.includes("pattern")).length, 4);
  assert(simulation.display(record.case, record).every(({ title }) => !title.includes("beam")));
  const { tables } = simulation.conclude(record.case, record.runs, record.precision);
  assertEquals(tables.find(({ name }) => name === "radiation").rows[0].beamwidth_e, null);
});
