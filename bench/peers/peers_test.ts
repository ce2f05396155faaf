import { assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { RunError } from "../../lib/base/errors.ts";
import { openEngine } from "../../lib/solver/engine.ts";
import { assertNear } from "../../testing/systems.ts";
import { assemble, baselineContestant } from "../baseline.ts";
import { TASKS } from "../contestant.ts";
import { problemAt } from "../problem.ts";
import { simulateSpan, stableSteps } from "../span.ts";
import { fenicsxSpans } from "./fenicsx.ts";
import { pythonWith, requirePythons, Script } from "./python.ts";
import { SCIPY_SCRIPT, scipyContestant } from "./scipy.ts";

const scipy = pythonWith("scipy");
const dolfinx = pythonWith("dolfinx");

Deno.test("a missing peer is named with the line that installs it", () => {
  assertThrows(() => requirePythons(["absent"]), RunError, "apt-get install python3-absent");
});

Deno.test("SciPy computes what the baseline does", { ignore: !scipy }, async () => {
  await using script = new Script(scipy, SCIPY_SCRIPT);
  const assembled = assemble(problemAt(2));
  const peer = await scipyContestant(script, assembled, "");
  const own = baselineContestant(assembled, "");
  for (const task of TASKS) {
    assertNear(await peer.result(task, 5), await own.result(task, 5), 1e-13, task);
  }
});

Deno.test(
  "a script that fails ends in its own words, not in a hang",
  { ignore: !scipy },
  async () => {
    await using script = new Script(scipy, SCIPY_SCRIPT);
    await assertRejects(() => script.ask({}), RunError, "KeyError");
  },
);

Deno.test(
  "FEniCSx has the unknowns and the errors of our own N1",
  { ignore: !dolfinx },
  async () => {
    using engine = await openEngine({ backend: "cpu", threads: 1 });
    const steps = await stableSteps(engine, 1, "N1");
    const own = await simulateSpan(engine, 1, steps, "N1");
    const { spans: [peer] } = await fenicsxSpans(dolfinx, 1, steps);
    assertEquals(peer.dofs, own.dofs);
    for (const norm of ["l2", "curl"]) assertAlmostEquals(peer[norm], own[norm], 1e-3 * own[norm]);
  },
);
