import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { InputError, runCase } from "../../mod.ts";
import { SMALL_CFL, SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { packagePath } from "../base/package_files.ts";

const NEVER_CHECKED = packagePath("testdata/faults/claim_never_checked.json");

Deno.test("a claim that no level can test is refused, unless the command adds such a level", async () => {
  await using scratch = await scratchFolder();
  const flags = ["--out", scratch.path(), "--threads", "1", "--no-report"];
  for (const choice of [["--full"], [], ["--levels", "1-2"]]) {
    const { status, stderr } = await tetwave("verify", NEVER_CHECKED, ...choice, ...flags);
    assertStringIncludes(stderr, "it holds from level 2 on, and the case's levels are 0, 1.");
    assertEquals(status, 2);
  }
  assertEquals((await tetwave("run", NEVER_CHECKED, "--levels", "2", ...flags)).status, 1);
});

Deno.test("every kind of study refuses every claim that it cannot test", async () => {
  const file = packagePath("testdata/cube_h2.msh");
  const resonance = { kind: "resonance", meshes: [{ file }], elements: ["EJ1"], frequency: 0.7 };
  const inTime = {
    ...SMALL_CONVERGENCE,
    meshes: { cube: "regular", levels: [3] },
    time: { end: 0.2, step: [0.002, 0.001] },
  };
  const paper = [{ element: "EJ1", rows: [{ level: 0, c: 1 }, { level: 2, c: 1 }] }];
  const gapped = { ...SMALL_CFL, meshes: { cube: "regular", levels: [0, 2] } };
  for (
    const [spec, claim, message] of [
      [gapped, { of: "c", from_level: 1, to_level: 1 }, "it holds at level 1"],
      [resonance, { of: "error", from_level: 2 }, "levels are 1."],
      [resonance, { of: "error_eoc" }, "an order needs a coarser level"],
      [SMALL_CONVERGENCE, { of: "l2_eoc", to_level: 0 }, "an order needs a coarser level"],
      [inTime, { of: "l2", from_level: 3 }, "levels are 1, 2."],
      [
        { ...SMALL_CFL, paper },
        { element: "EJ1", of: "c", relative_to: "paper", from_level: 1 },
        "no value of c for EJ1 at level 1",
      ],
      [SMALL_CONVERGENCE, { of: "l2", relative_to: "EJ1" }, "against itself"],
      [SMALL_CFL, { element: "EJ1", of: "c", relative_to: "EJ1" }, "against itself"],
    ]
  ) {
    const expect = [{ ...claim, between: [0, 1] }];
    await assertRejects(() => runCase({ ...spec, expect }, { threads: 1 }), InputError, message);
  }
});
