import { assertEquals } from "@std/assert";
import { scratchFolder } from "../../testing/command.ts";
import { checkedOutCommit, hashSources } from "./package_files.ts";

Deno.test("the commit is found on a branch, in packed refs, detached and in a work tree", async () => {
  await using scratch = await scratchFolder();
  const [a, b, c] = ["a", "b", "c"].map((digit) => digit.repeat(40));
  assertEquals(await checkedOutCommit(scratch.path()), null);
  for (const folder of [".git/refs/heads", ".git/worktrees/w", "w"]) {
    await Deno.mkdir(scratch.path(folder), { recursive: true });
  }
  await scratch.write(".git/HEAD", "ref: refs/heads/main\n");
  await scratch.write(".git/packed-refs", `# pack-refs\n${a} refs/heads/main\n`);
  assertEquals(await checkedOutCommit(scratch.path()), a);
  await scratch.write(".git/refs/heads/main", `${b}\n`);
  assertEquals(await checkedOutCommit(scratch.path()), b);
  await scratch.write(".git/HEAD", `${c}\n`);
  assertEquals(await checkedOutCommit(scratch.path()), c);
  await scratch.write("w/.git", "gitdir: ../.git/worktrees/w\n");
  await scratch.write(".git/worktrees/w/commondir", "../..\n");
  await scratch.write(".git/worktrees/w/HEAD", "ref: refs/heads/main\n");
  assertEquals(await checkedOutCommit(scratch.path("w")), b);
});

Deno.test("the hash of the source follows nested files and ignores tests", async () => {
  await using scratch = await scratchFolder();
  await Deno.mkdir(scratch.path("fem"));
  await scratch.write("fem/a.ts", "1");
  const before = await hashSources(scratch.path());
  await scratch.write("fem/a_test.ts", "1");
  assertEquals(await hashSources(scratch.path()), before);
  await scratch.write("fem/a.ts", "2");
  assertEquals(await hashSources(scratch.path()) === before, false);
});
