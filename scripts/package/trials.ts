/**
 * Installs tetwave outside the checkout in each documented way, and uses it. These tests need npm,
 * git and a WebGPU adapter, so they have a task of their own: `deno task package:try`.
 */
import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { packagePath } from "../../lib/base/package_files.ts";
import values from "../../testdata/values.json" with { type: "json" };
import { type Scratch, scratchFolder } from "../../testing/command.ts";
import { buildTarball } from "./build.ts";
import { type Installation, tryCommand } from "./command_trials.ts";
import { execute, succeed } from "./process.ts";

const DENO = Deno.execPath();
const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];

async function makeFolder(scratch: Scratch, name: string): Promise<string> {
  await Deno.mkdir(scratch.path(name));
  return scratch.path(name);
}

/** A folder that holds Node.js and nothing else, to be the PATH of a user without Deno. */
async function nodeAlone(scratch: Scratch): Promise<string> {
  const { stdout } = await succeed(["node", "--print", "process.execPath"]);
  const folder = await makeFolder(scratch, "node alone");
  await Deno.symlink(stdout.trim(), join(folder, "node"));
  return folder;
}

/** A scheduler signals only the process that it started, which here is the launcher. */
async function tryTermination({ command, cwd, env }: Installation): Promise<void> {
  const long = {
    kind: "simulation",
    mesh: { box: [1, 1, 1], cells: 2 },
    sources: [{
      dipole: [0.3, 0.4, 0.6],
      direction: [1, 1, 1],
      pulse: { frequency: 0.5, bandwidth: 0.3 },
    }],
    time: { end: 1e4 },
  };
  await Deno.writeTextFile(join(cwd, "long.json"), JSON.stringify(long));
  const args = ["run", "long.json", "--out", "."];
  const child = new Deno.Command(command, { args, cwd, env, stderr: "piped" }).spawn();
  const watch = setInterval(() => {
    if (!existsSync(join(cwd, "long/checkpoint.bin"))) return;
    clearInterval(watch);
    child.kill("SIGTERM");
  }, 20);
  const { code, stderr } = await child.output().finally(() => clearInterval(watch));
  assertStringIncludes(new TextDecoder().decode(stderr), "--resume");
  assertEquals(code, 3);
}

/** A failed expectation keeps its 1, and the 1 with which Deno ends in a crash becomes 3. */
async function tryStatuses(user: Installation, installed: string): Promise<void> {
  const failing = {
    kind: "cfl",
    meshes: { cube: "regular", levels: [0] },
    elements: ["EJ1"],
    expect: [{ of: "c", between: [5, 6] }],
  };
  await Deno.writeTextFile(join(user.cwd, "failing.json"), JSON.stringify(failing));
  const command = [user.command, "run", "failing.json", "--no-report"];
  assertEquals((await execute(command, user)).status, 1);

  const program = join(installed, "lib/bundled/main.js");
  await Deno.rename(program, `${program}.kept`);
  await Deno.writeTextFile(program, "Deno.exit(1);");
  const { status, stderr } = await execute(command, user);
  await Deno.rename(`${program}.kept`, program);
  assertStringIncludes(stderr, "Deno crashed");
  assertEquals(status, 3);
}

async function tryWithoutOwnDeno(user: Installation, installed: string): Promise<void> {
  await Deno.remove(join(installed, "node_modules/deno"), { recursive: true });
  const { status, stderr } = await execute([user.command, "--version"], user);
  assertEquals(status, 3);
  assertStringIncludes(stderr, "npm install --global deno@");
  const env = { PATH: user.env.PATH + delimiter + dirname(DENO) };
  const { stdout } = await succeed([user.command, "--version"], { ...user, env });
  assertStringIncludes(stdout, "tetwave");
}

/** `source` is what npm installs: a tarball, or a repository. */
async function tryLibrary(source: string, cwd: string): Promise<void> {
  await succeed([...NPM_INSTALL, "--prefix", cwd, source], { cwd });
  const example = await Deno.readTextFile(packagePath("scripts/package/example.ts"));
  await Deno.writeTextFile(join(cwd, "example.ts"), example);
  const permissions = ["--allow-read", "--allow-write"];
  const { stdout } = await succeed([DENO, "run", "--check", ...permissions, "example.ts"], { cwd });
  const { l2 } = values["regular cube, 4 cells a side"]["EJ1*"]["non-divergence-free"];
  assertAlmostEquals(JSON.parse(stdout)[1].l2, l2, 1e-4 * l2);

  await Deno.writeTextFile(join(cwd, "misspelt.ts"), example.replaceAll("tables", "tabels"));
  assertStringIncludes((await execute([DENO, "check", "misspelt.ts"], { cwd })).stderr, "TS2339");

  const typed = (key: string) =>
    `import type { Case } from "@tetwave/tetwave";
    export const spec: Case = { kind: "simulation", mesh: { box: [1, 1, 1], cells: 2 }, time: { ${key}: 1 } };`;
  await Deno.writeTextFile(join(cwd, "typed.ts"), typed("end"));
  await succeed([DENO, "check", "typed.ts"], { cwd });
  await Deno.writeTextFile(join(cwd, "typed.ts"), typed("stop"));
  assertStringIncludes((await execute([DENO, "check", "typed.ts"], { cwd })).stderr, "TS2353");
}

Deno.test("the npm tarball, for a user who has Node.js and no Deno", async (test) => {
  await using scratch = await scratchFolder();
  const tarball = await buildTarball(scratch.path());
  const prefix = scratch.path("a prefix");
  await succeed([...NPM_INSTALL, "--global", "--prefix", prefix, tarball], { cwd: scratch.path() });
  const user = {
    command: join(prefix, "bin/tetwave"),
    cwd: await makeFolder(scratch, "work"),
    // With an empty cache, nothing can come from the checkout's dependencies.
    env: { PATH: await nodeAlone(scratch), DENO_DIR: scratch.path("cache") },
  };
  const installed = join(prefix, "lib/node_modules/@tetwave/tetwave");
  await tryCommand(test, user);
  await test.step("tells a crash from a failed expectation", () => tryStatuses(user, installed));
  await test.step("passes SIGTERM on to a simulation", () => tryTermination(user));
  await test.step(
    "without its own Deno, says what to install or takes the one on the PATH",
    () => tryWithoutOwnDeno(user, installed),
  );
  await test.step(
    "serves a ten-line program as a typed library",
    async () => await tryLibrary(tarball, await makeFolder(scratch, "program")),
  );
});

Deno.test("npm installs the last commit of the repository, with the command and the library", async () => {
  await using scratch = await scratchFolder();
  const cwd = await makeFolder(scratch, "program");
  const { stdout: commit } = await succeed(["git", "rev-parse", "HEAD"], { cwd: packagePath() });
  await tryLibrary(`git+${pathToFileURL(packagePath()).href}#${commit.trim()}`, cwd);
  const command = join(cwd, "node_modules/.bin/tetwave");
  const env = { PATH: await nodeAlone(scratch), DENO_DIR: scratch.path("cache") };
  await succeed([command, "init"], { cwd, env });
  const { stderr } = await succeed([command, "run", "case.jsonc", "--levels", "1"], { cwd, env });
  assertEquals(stderr.includes("warning"), false, stderr);
});

Deno.test("the command that is installed from a git clone of the last commit", async (test) => {
  await using scratch = await scratchFolder();
  const clone = scratch.path("clone");
  const root = scratch.path("root");
  await succeed(["git", "clone", "--depth=1", pathToFileURL(packagePath()).href, clone]);
  await succeed([DENO, "task", "install"], { cwd: clone, env: { DENO_INSTALL_ROOT: root } });
  await tryCommand(test, {
    command: join(root, "bin/tetwave"),
    cwd: await makeFolder(scratch, "work"),
    env: { PATH: dirname(DENO) + delimiter + Deno.env.get("PATH") },
  });
});
