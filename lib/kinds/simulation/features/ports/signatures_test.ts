import { cpSync } from "node:fs";
import { assertEquals, assertLess, assertMatch, assertRejects } from "@std/assert";
import { runCase } from "../../../../../mod.ts";
import { scratchFolder } from "../../../../../testing/command.ts";
import { distanceBetween } from "../../../../../testing/lines.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { readCheckpoint, writeCheckpoint } from "../../store/checkpoint.ts";

async function releasedRuns() {
  const scratch = await scratchFolder();
  cpSync(packagePath("testdata/checkpoint_2_ports"), scratch.path(), { recursive: true });
  return scratch;
}

/** The warnings of a resumed run, which must give what an uninterrupted one does. */
async function resumed(scratch, name) {
  const run = (options) => runCase(scratch.path(`${name}.json`), { threads: 1, ...options });
  const { network, warnings } = await run({ out: scratch.path(), resume: true });
  assertLess(distanceBetween(network, (await run()).network), 1e-7);
  return warnings.join("\n");
}

Deno.test("the second release's run goes on at a plain wave port, and anew at a lossy one", async () => {
  await using scratch = await releasedRuns();
  assertEquals(await resumed(scratch, "plain"), "");
  assertMatch(await resumed(scratch, "lossy"), /wave ports differently.*from t = 0/);
});

Deno.test("a run goes on only with the wave ports that began it", async () => {
  await using scratch = await releasedRuns();
  const interrupt = () => {
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.3 && controller.abort();
    const options = { threads: 1, out: scratch.path(), signal: controller.signal, onProgress };
    return assertRejects(() => runCase(scratch.path("lossy.json"), options), DOMException);
  };
  await interrupt();
  assertEquals(await resumed(scratch, "lossy"), "");

  await interrupt();
  const path = scratch.path("lossy", "port_1", "checkpoint.bin");
  const checkpoint = await readCheckpoint(path);
  checkpoint.header.port_signatures[0] += 0.01;
  await writeCheckpoint(path, checkpoint);
  assertMatch(await resumed(scratch, "lossy"), /wave ports differently/);
});
