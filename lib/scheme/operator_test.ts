import { assert, assertEquals } from "@std/assert";
import { withEngine } from "../../testing/engine.ts";
import { modelOf } from "../../testing/layer_scenes.ts";
import { inverseMass } from "../fem/blocks.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { stabilityLimit } from "../solver/stability.ts";

Deno.test("the inverse mass is shared unchanged until the step is loaded, and no longer", async () => {
  const pulse = { frequency: 1, bandwidth: 1 };
  const sources = [{ dipole: [0.4, 0.3, 0.2], direction: [0, 0, 1], pulse }];
  const { domain } = await modelOf({
    mesh: { box: [1, 1, 1], cells: 2 },
    sources,
    time: { end: 1 },
  });
  const system = buildSystem(domain, createElement({ name: "EJ1" }));
  const shared = inverseMass(system);
  await withEngine(async (engine) => {
    const limit = await stabilityLimit(engine, system);
    assert(inverseMass(system) === shared);
    using operator = await engine.backend.load(system);
    using _stepper = await operator.stepper(limit / 2);
  });
  assert(inverseMass(system) !== shared);
  assertEquals(inverseMass(system), shared);
});
