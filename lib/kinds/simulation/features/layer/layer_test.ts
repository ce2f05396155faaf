import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { gridMesh, LAYER_SCENES, modelOf } from "../../../../../testing/layer_scenes.ts";
import { InputError } from "../../../../base/errors.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { readMeshFile } from "../../../../case/mesh_file.ts";
import { caseFromObject } from "../../../../case/source.ts";
import { layerCells } from "../../../../fem/layer.ts";
import { isCurved } from "../../../../mesh/mesh.ts";
import { checkMemory } from "../../../../solver/memory_check.ts";
import { stateOf } from "../../core/feature.ts";
import { openReader } from "../../core/reader.ts";
import { advise } from "../../run/advise.ts";
import { straightenInLayer } from "./checks.ts";
import { layer as feature } from "./layer.ts";

const pulse = { frequency: 0.75, bandwidth: 0.6 };
const dipoleAt = (dipole, own = pulse) => [{ dipole, direction: [0, 0, 1], pulse: own }];
const SOUND = {
  mesh: gridMesh("regular", 6),
  pml: { thickness: 0.5, sides: ["xmax", "ymax", "zmax"] },
  sources: dipoleAt([0.2, 0.2, 0.2]),
  probes: { onFace: [0.5, 0.3, 0.3] },
  time: { end: 10 },
};
const meshFile = (name, unit?) => ({ file: packagePath(`cases/meshes/${name}.msh`), unit });
const withBoard = (board) => ({ materials: { board, "*": {} } });
const blobAt = (x) => `exp(-((x - ${x})^2 + (y - 0.25)^2 + (z - 0.25)^2) / 0.05^2)`;
const PORT = { ...LAYER_SCENES["a line with a port"], sources: [], probes: {} };

async function warningsOf(keys) {
  return [...advise(await modelOf({ ...SOUND, ...keys }))];
}

Deno.test("sound layers pass without a word", async () => {
  assertEquals(await warningsOf({}), []);
  assertEquals(await warningsOf(withBoard({ epsilon: 2.2, loss_tangent: 0.02 })), []);
  const slowLine = {
    pml: { thickness: 0.5, sides: ["zmax"] },
    sources: dipoleAt([0.2, 0.2, 0.2], { frequency: 0.01, bandwidth: 0.01 }),
    time: { end: 500 },
  };
  assertEquals(await warningsOf(slowLine), []);
});

Deno.test("the layer lies inside the bounding box, and its thickness may have a unit", async () => {
  const model = await modelOf({
    mesh: { box: [10, 20, 30], cells: 5, unit: "mm" },
    pml: { thickness: "1.2 cm", sides: ["ymin", "zmax"] },
    time: { end: "1 ns" },
  });
  const { layer } = model.domain;
  const pml = stateOf(model, feature);
  assertAlmostEquals(layer.inner.min[1], 12);
  assertAlmostEquals(layer.inner.max[2], 18);
  assertEquals([layer.inner.min[0], layer.inner.max[1]], [-Infinity, Infinity]);
  assertAlmostEquals(pml.cellsAcross, 2);
  assertEquals(pml.cellCount, 6 * 5 * (25 - 2 * 3));
});

const REFUSED = [
  [{ element: "N1" }, /at pml: .*N1/],
  [{ pml: { thickness: 0.5 } }, /pml.thickness: .*no inside along x/],
  [{ pml: { thickness: 0.1 } }, /pml.thickness: .*too thin for its cells.* 0.6 across.* 0.5 thick/],
  [{ mesh: meshFile("sphere_30"), probes: {} }, /does not fill the layer at xmax/],
  [{ sources: dipoleAt([0.2, 0.7, 0.2]) }, /dipole lies in the matched layer.* y = 0 to 0.5/],
  [{ sources: [{ current: [0, 0, blobAt(0.8)], pulse }] }, /current lies in the matched layer/],
  [{ initial: [0, 0, blobAt(0.8)] }, /initial field lies in the matched layer/],
  [{ ...PORT, pml: { thickness: 0.6, sides: ["zmin"] } }, /port 1 lies in the matched layer/],
  [withBoard({ epsilon: [[2, 1, 0], [1, 2, 0], [0, 0, 2]] }), /"board" .*off the diagonal/],
  [withBoard({ sigma: 5 }), /"board" .*Loss and dispersion/],
  [withBoard({ poles: [{ drude: 2 }] }), /"board" .*negative/],
  [withBoard({ poles: [{ lorentz: 0.1, frequency: 4 }] }), /"board" .*Lorentz pole is unstable/],
];

Deno.test("what a layer cannot do is refused, with its place", async () => {
  for (const [keys, expected] of REFUSED) {
    assertMatch((await assertRejects(() => warningsOf(keys), InputError)).message, expected);
  }
});

const DOUBTED = [
  [{ pml: { thickness: 0.2, sides: ["zmax"] } }, /too thin for its cells: at zmax it has 1.2/],
  [{ sources: dipoleAt([0, 0, 0], { frequency: 0.05, bandwidth: 0.05 }) }, /too near for the band/],
  [{ probes: { deep: [0.9, 0.1, 0.1] } }, /probes.deep: the probe lies in the matched layer/],
  [{ sources: [{ current: [0, 0, 1], pulse }] }, /current reaches into the matched layer/],
  [{ initial: [0, 0, "sin(pi * x) * sin(pi * y)"] }, /initial field reaches into/],
  [withBoard({ sigma: 0.6 }), /"board" .*up to 5.3 % of a wave/],
  [{ boundaries: { ymin: { resistance: 1 } } }, /ymin: the sheet reaches into/],
  [
    { ...withBoard({ epsilon: 2 }), pml: { thickness: 0.34, sides: ["ymin"] }, sources: [] },
    /ends inside the layer at ymin, near \(.*, 0.166667, /,
  ],
];

Deno.test("what a layer does badly is warned of", async () => {
  for (const [keys, expected] of DOUBTED) {
    assertMatch((await warningsOf(keys)).join("\n"), expected);
  }
});

Deno.test("curved cells are straight in the layer, and only there", async () => {
  const { domain: { mesh, layer }, warnings } = await modelOf({
    mesh: meshFile("ceramic_ball"),
    pml: { thickness: 31, sides: ["zmax"] },
    time: { end: 1 },
  });
  assert(layerCells(mesh, layer).every((cell) => !isCurved(mesh, cell)));
  assert(mesh.curvature.cells.length > 0);
  // The ball has about 20 edges around it, so its shape hardly changes.
  assertEquals(warnings, []);
});

Deno.test("straightening a coarse curve is warned of", async () => {
  const { mesh } = await readMeshFile(meshFile("sphere_50").file);
  const reader = await openReader(caseFromObject({}));
  const inner = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, -0.5] };
  straightenInLayer(reader, mesh, { inner, thickness: 1.5 });
  assertMatch(
    reader.warnings[0],
    /curved tetrahedra reach into the layer.* moves the surface near/,
  );
});

Deno.test("a layer's cells count towards the limit of memory", () => {
  const tooLarge = () => checkMemory("the mesh", 1.5e6, "simulation", { layer: 1.4e6 });
  assertThrows(tooLarge, InputError, "the solver's limit is 1.1 million");
});
