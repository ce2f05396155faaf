import { assertEquals, assertRejects } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../testing/command.ts";
import { InputError } from "./errors.ts";
import { LOCK_FILE, lockFolder } from "./lock.ts";

Deno.test("another process's lock holds until that process is killed", async () => {
  await using scratch = await scratchFolder();
  const program = `Deno.openSync(Deno.args[0], { write: true, create: true }).lockSync(true);
    console.log("locked"); setInterval(() => {}, 1000);`;
  const args = ["eval", "--no-config", program, scratch.path(LOCK_FILE)];
  await using holder = new Deno.Command(Deno.execPath(), { args, stdout: "piped" }).spawn();
  for await (const _ of holder.stdout) break;
  await assertRejects(() => lockFolder(scratch.path()), InputError, "is in use");
  holder.kill("SIGKILL");
  await holder.status;
  await using lock = await lockFolder(scratch.path());
  assertEquals(lock.isEnforced, true);
});

Deno.test("of several takers at once one wins, and it leaves nothing behind", async () => {
  await using scratch = await scratchFolder();
  const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => lockFolder(scratch.path("a"))));
  const winners = outcomes.filter(({ status }) => status === "fulfilled");
  assertEquals(winners.length, 1);
  await winners[0].value[Symbol.asyncDispose]();
  assertEquals(existsSync(scratch.path("a")), false);
});

Deno.test("a file system without locks can be used, by one run of this process at a time", async () => {
  await using scratch = await scratchFolder();
  using restore = new DisposableStack();
  const { tryLock } = Deno.FsFile.prototype;
  restore.defer(() => Deno.FsFile.prototype.tryLock = tryLock);
  Deno.FsFile.prototype.tryLock = () => Promise.reject(new Error("No locks available"));
  await using lock = await lockFolder(scratch.path());
  assertEquals(lock.isEnforced, false);
  await assertRejects(() => lockFolder(scratch.path()), InputError, "is in use");
});
