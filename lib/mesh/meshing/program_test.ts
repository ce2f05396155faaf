/** Gmsh as a process. Scripts stand in for it, so these tests need no Gmsh. */
import { assertEquals, assertMatch, assertRejects, assertStringIncludes } from "@std/assert";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, readMesh, runCase } from "../../../mod.ts";
import { denoTask } from "../../../testing/command.ts";
import { meshingFolder, withVariable } from "../../../testing/gmsh.ts";
import { isNightly } from "../../../testing/nightly.ts";
import { packagePath } from "../../base/package_files.ts";
import { outputOf } from "../../base/programs.ts";

const test = (name, body) => Deno.test(name, { ignore: Deno.build.os !== "linux" }, body);

async function standIn(scratch, text, mode = 0o755) {
  const path = await scratch.write("program", text);
  await Deno.chmod(path, mode);
  return withVariable("TETWAVE_GMSH", path);
}

/** A wrapper whose child never ends, says nothing, and leaves its id in a file. */
const ENDLESS = '#!/bin/sh\nsleep 600 &\necho $! > "$0.new"\nmv "$0.new" "$0.pid"\nwait\n';

async function until(holds) {
  for (let tries = 0; tries < 3000 && !holds(); tries++) await sleep(10);
  assertEquals(holds(), true, String(holds));
}

function hasEnded(scratch) {
  const pid = readFileSync(scratch.path("program.pid"), "utf8").trim();
  return /^(Z|$)/.test(outputOf("ps", "-o", "stat=", "-p", pid).trim());
}

test("a Gmsh that cannot start is quoted, and the geometry is not blamed", async () => {
  await using scratch = await meshingFolder();
  const path = await scratch.write("a.geo", "\n");
  for (
    const [text, message, mode] of [
      [
        "#!/bin/sh\necho 'gmsh: no libGLU.so.1' >&2; exit 127",
        /status 127, and said:\n {2}gmsh: no libGLU/,
      ],
      ["#!/bin/sh\necho 'Error: no such module'; exit 1", /said:\n {2}Error: no such module/],
      ["#!/bin/sh\nexit 0", /status 0, and gave no reason/],
      ["#!/bin/sh\nkill -ILL $$", /SIGILL/],
      ["#!/absent/python\n", /the file is there, but not the interpreter/],
      ["#!/bin/sh\n", /permission denied.*chmod/, 0o644],
    ]
  ) {
    using _program = await standIn(scratch, text, mode);
    const error = await assertRejects(() => readMesh(path), InputError);
    assertStringIncludes(error.message, `a.geo needs Gmsh, but "${scratch.path("program")}"`);
    assertMatch(error.message, message);
  }
});

test("a relative TETWAVE_GMSH starts from where the user of `deno task` stands", async () => {
  await using scratch = await meshingFolder();
  using _program = await standIn(scratch, "#!/bin/sh\necho I was found; exit 1");
  using _relative = withVariable("TETWAVE_GMSH", "./program");
  await Deno.mkdir(scratch.path("parts"));
  await scratch.write("parts/a.geo", "\n");
  const { stderr } = await denoTask(scratch.path(), "tetwave", "mesh", "parts/a.geo");
  assertStringIncludes(stderr, "I was found");
});

for (const signal of isNightly ? ["SIGINT", "SIGTERM", "SIGQUIT", "SIGKILL"] : ["SIGKILL"]) {
  test(`${signal} ends Gmsh with the command, and leaves no files`, async () => {
    await using scratch = await meshingFolder();
    using _program = await standIn(scratch, ENDLESS);
    await Deno.mkdir(scratch.path("tmp"));
    const command = new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", packagePath("lib/cli/main.ts"), "mesh", await scratch.write("a.geo", "")],
      env: { TMPDIR: scratch.path("tmp") },
      stderr: "null",
    }).spawn();
    await until(() => existsSync(scratch.path("program.pid")));
    const [folder] = readdirSync(scratch.path("tmp"));
    const group = scratch.path("tmp", folder, "group");
    await until(() => existsSync(group) && readFileSync(group, "utf8") !== "");
    assertEquals(hasEnded(scratch), false);
    command.kill(signal);
    assertEquals((await command.status).signal, signal);
    await until(() => hasEnded(scratch) && readdirSync(scratch.path("tmp")).length === 0);
  });
}

test("a program's signal ends Gmsh", async () => {
  await using scratch = await meshingFolder();
  using _program = await standIn(scratch, ENDLESS);
  const controller = new AbortController();
  const spec = {
    kind: "cfl",
    elements: ["EJ1"],
    meshes: [{ file: await scratch.write("a.geo", "") }],
  };
  const ended = assertRejects(() => runCase(spec, { signal: controller.signal }), RangeError);
  await until(() => existsSync(scratch.path("program.pid")));
  controller.abort(new RangeError("enough"));
  await ended;
  await until(() => hasEnded(scratch));
});

test("Gmsh is stopped when its own count is far past the limit", async () => {
  await using scratch = await meshingFolder();
  const line = "Info    : It. 3000000 - 3000000 nodes created - worst tet radius 9.1";
  using _program = await standIn(scratch, `#!/bin/sh\necho '${line}'\nsleep 600\n`);
  const path = await scratch.write("a.geo", "");
  await assertRejects(() => readMesh(path), InputError, "more than 18 million tetrahedra");
});
