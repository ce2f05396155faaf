import { assertNear, randomVector } from "../../testing/systems.ts";
import { assembleMatrix } from "../fem/assembled.ts";
import { massBlocks } from "../fem/blocks.ts";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { multiplySparse } from "../linalg/sparse.ts";
import { plainSteps } from "../scheme/backend.ts";
import { cpuBackend } from "./backend.ts";
import { startPool } from "./pool.ts";
import { Workspace } from "./workspace.ts";

/** Tetrahedra around one edge, whose two ends have `count + 1` edges each. */
function fan(count) {
  const rim = Array.from({ length: count }, (_, k) => 2 * Math.PI * k / count);
  return {
    points: Float64Array.from([
      0,
      0,
      -1,
      0,
      0,
      1,
      ...rim.flatMap((a) => [Math.cos(a), Math.sin(a), 0]),
    ]),
    tetrahedra: Uint32Array.from(
      rim.flatMap((_, k) => [0, 1, ...[2 + k, 2 + (k + 1) % count].sort((a, b) => a - b)]),
    ),
    triangles: new Uint32Array(0),
    groups: [],
  };
}

Deno.test("blocks of every size multiply as the assembled lumped mass does", async () => {
  using pool = await startPool(1);
  for (const count of [...Array.from({ length: 26 }, (_, k) => k + 3), 90]) {
    const system = buildSystem(uniformDomain(fan(count)), createElement({ name: "EJ1" }));
    using workspace = new Workspace(pool, system.space);
    using scope = pool.scope();
    const x = scope.share(randomVector(system, count));
    const found = scope.vector(x.length);
    const expected = new Float64Array(x.length);
    workspace.blockOperator(massBlocks(system))(found, x);
    multiplySparse(assembleMatrix(system, "lumped"), expected, x);
    assertNear(found, expected, 1e-13, `${count} tetrahedra`);
  }
});

Deno.test("in f32, blocks of every size take a step as they do in f64", async () => {
  using pool = await startPool(1);
  for (const count of [...Array.from({ length: 24 }, (_, k) => k + 3), 90]) {
    const system = buildSystem(uniformDomain(fan(count)), createElement({ name: "EJ1" }));
    const u = randomVector(system, count);
    const [expected, found] = await Array.fromAsync(["f64", "f32"], async (precision) => {
      using operator = await cpuBackend(pool, "", precision).load(system);
      using stepper = await operator.stepper(1e-3);
      await stepper.writeState({ u, v: new Float64Array(u.length) });
      await stepper.advance(plainSteps(1));
      return (await stepper.readState()).v;
    });
    assertNear(found, expected, 1e-5, `${count} tetrahedra`);
  }
});
