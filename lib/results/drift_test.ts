import { assertEquals, assertStringIncludes } from "@std/assert";
import { scratchFolder } from "../../testing/command.ts";
import { compareResults } from "./drift.ts";
import { judge } from "./verdict.ts";

Deno.test("shapes that have got another mesh are held to their claims", async () => {
  await using scratch = await scratchFolder();
  const resultOf = async (mesh, value, between = [0.99, 1.01]) => {
    const name = `${mesh}_${value}`;
    await Deno.mkdir(scratch.path(name), { recursive: true });
    await scratch.write(`${name}/resonances.csv`, `frequency\n${value}\n`);
    const record = {
      version: "1.0.0",
      case: { kind: "simulation", mesh: { shapes: [] } },
      inputs: { "mesh.shapes": mesh },
      backend: { name: "cpu" },
      runs: [],
      tables: [{ name: "resonances", columns: ["frequency"], rows: [{ frequency: value }] }],
      verdicts: [judge({ subject: "the ratio", between }, [{ where: "f", value }])],
    };
    return { folder: scratch.path(name), record };
  };
  const reference = await resultOf("a", 1.001);
  const driftsOf = async (...given) =>
    (await compareResults(await resultOf(...given), reference, 1e-4)).drifts;
  assertEquals(await driftsOf("b", 0.995), []);
  assertStringIncludes((await driftsOf("b", 0.98))[0], "expected 0.99 to 1.01");
  assertStringIncludes((await driftsOf("b", 0.98, [0.9, 1.1]))[0], "is missing");
  assertStringIncludes((await driftsOf("a", 0.995))[0], "frequency is 0.995");
});
