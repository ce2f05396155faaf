import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { gpuTest, nightlyGpuTest } from "../../testing/gpu.ts";
import { isNightly } from "../../testing/nightly.ts";
import { REFERENCE_CASES } from "../../testing/reference_values.ts";
import { mixedDomain } from "../../testing/systems.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { packagePath } from "../base/package_files.ts";
import { openEngine } from "../solver/engine.ts";
import { largestEigenvalue } from "../solver/stability.ts";

async function withEngine(options, action) {
  using engine = await openEngine({ threads: 1, ...options });
  return await action(engine);
}

/** On a software adapter, N1's solves and the finer meshes take over a minute. */
const isQuick = ({ name }) => /^EJ1.* on cube_h2/.test(name);

gpuTest(
  "f64",
  "the reference values hold",
  (test) =>
    withEngine({ backend: "gpu", precision: "f64" }, async (engine) => {
      const cases = isNightly ? REFERENCE_CASES : REFERENCE_CASES.filter(isQuick);
      for (const { name, check } of cases) await test.step(name, () => check(engine));
    }),
);

gpuTest("f32", "λmax agrees with the CPU's, even on a mesh with few unknowns", async () => {
  const systems = [1, 4].map((cells) =>
    buildSystem(mixedDomain(cells, false), createElement({ name: "EJ1" }))
  );
  const largest = async (engine) => {
    const values = [];
    for (const system of systems) values.push(await largestEigenvalue(engine, system, 1e-6));
    return values;
  };
  const expected = await withEngine({ backend: "cpu" }, largest);
  const found = await withEngine({ backend: "gpu", precision: "f32" }, largest);
  found.forEach((lambda, i) => assertAlmostEquals(lambda / expected[i], 1, 3e-6));
});

nightlyGpuTest("f32", "the paper's cases are in range at level 3", async () => {
  await using folder = await scratchFolder();
  const names = ["divergence_free", "non_divergence_free"];
  const { status, stderr } = await tetwave(
    ...["run", ...names.map((name) => packagePath(`cases/${name}.jsonc`)), "--levels", "2-3"],
    ...["--backend", "gpu", "--precision", "f32", "--out", folder.path()],
  );
  assertEquals(status, 0, stderr);
  for (const name of names) {
    const { backend, precision, verdicts } = JSON.parse(await folder.read(name, "run.json"));
    assertEquals([backend.name, precision], ["gpu", "f32"]);
    const judged = verdicts.map(({ status }) => status).filter((s) => s !== "not checked");
    assertEquals(judged, ["pass", "pass", "pass", "pass"]);
  }
});

Deno.test("without an adapter the command exits with 3 and says what to install", async () => {
  await using folder = await scratchFolder();
  const { gpu } = navigator;
  gpu.requestAdapter = () => Promise.resolve(null);
  try {
    const { status, stdout, stderr } = await tetwave(
      ...["run", packagePath("cases/cfl.jsonc"), "--backend", "gpu", "--out", folder.path()],
    );
    assertEquals([status, stdout], [3, ""]);
    assertStringIncludes(stderr, "apt-get install mesa-vulkan-drivers libvulkan1");
  } finally {
    delete gpu.requestAdapter;
  }
});
