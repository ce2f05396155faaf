/**
 * `deno task test`. With arguments it is `deno test`. Without, it runs all tests in several
 * processes at once: those of `--parallel` would share one environment and one set of signals.
 */
import { availableParallelism } from "node:os";
import { stripVTControlCharacters } from "node:util";
import "../testing/vulkan.ts";

const DENO_TEST = [
  "test",
  "--no-check",
  "--doc",
  ...["read", "write", "env", "sys", "run", "ffi"].map((right) => `--allow-${right}`),
];
/** Many more than processes, so that none is left alone with a long one at the end. */
const SHARDS = 16;
const MOST_PROCESSES = 4;

const totals = { passed: 0, failed: 0, ignored: 0 };

/** A shard that dies, or runs no test, is one failure. */
async function runShard(shard: number): Promise<void> {
  const args = [...DENO_TEST, `--shard=${shard}/${SHARDS}`];
  const { success, signal, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args })
    .output();
  const decoder = new TextDecoder();
  const log = decoder.decode(stdout);
  console.log(log + decoder.decode(stderr));
  const closing = stripVTControlCharacters(log).match(/^(ok|FAILED) \| \d+ passed.*$/gm)?.at(-1);
  if (signal) console.log(`Shard ${shard} ended with ${signal}.`);
  const count = (word: string) => Number(closing?.match(`(\\d+) ${word}`)?.[1] ?? 0);
  totals.passed += count("passed");
  totals.ignored += count("ignored");
  totals.failed += Math.max(count("failed"), success && closing ? 0 : 1);
}

async function runAll(): Promise<number> {
  const started = performance.now();
  const waiting = Array.from({ length: SHARDS }, (_, index) => index + 1).values();
  const processes = Math.min(availableParallelism(), MOST_PROCESSES);
  await Promise.all(Array.from({ length: processes }, async () => {
    for (const shard of waiting) await runShard(shard);
  }));
  const { passed, failed, ignored } = totals;
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(
    `All ${SHARDS} shards:\n${failed === 0 ? "ok" : "FAILED"} | ${passed} passed | ` +
      `${failed} failed | ${ignored} ignored (${seconds}s)`,
  );
  return failed === 0 ? 0 : 1;
}

async function runChosen(): Promise<number> {
  const args = [...DENO_TEST, ...Deno.args];
  return (await new Deno.Command(Deno.execPath(), { args }).spawn().status).code;
}

Deno.exit(Deno.args.length === 0 ? await runAll() : await runChosen());
