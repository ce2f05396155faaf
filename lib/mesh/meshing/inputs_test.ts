import { assert, assertEquals } from "@std/assert";
import { scratchFolder } from "../../../testing/command.ts";
import { inputsOf, mayRunTwice } from "./inputs.ts";

const COMPUTED = 'Include StrCat("b", ".geo");\n';

Deno.test("inputs that cannot all be known are not trusted, however the script is reached", async () => {
  await using scratch = await scratchFolder();
  await scratch.write("assembly.step", "#1 = DOCUMENT_FILE('part.step');");
  const hidden = [
    'v() = ShapeFromFile(StrCat("a", ".step"));',
    'v() = ShapeFromFile("assembly.step");',
    'name = GetEnv("PART");',
    'SystemCall "make";',
    'Parse("w = 1;");',
    `General.Verbosity = 2; ${COMPUTED}`,
  ];
  const routes = [[COMPUTED, "b.geo"], ['Merge "c.pos";\n', "c.pos"], ["\n", "a.geo.opt"]];
  for (const [main, other] of routes) {
    const path = await scratch.write("a.geo", main);
    const read = main === COMPUTED ? [scratch.path(other)] : [];
    for (const text of hidden) {
      await scratch.write(other, `${text}\n`);
      assertEquals(await inputsOf(path, read), undefined, `${other}: ${text}`);
    }
    await scratch.write(other, 'v() = ListFromFile("list.txt");\n');
    assert((await inputsOf(path, read)).includes(scratch.path("list.txt")), other);
  }
});

Deno.test("a name that leaves a linked folder is followed as the system follows it", {
  ignore: Deno.build.os === "windows",
}, async () => {
  await using scratch = await scratchFolder();
  await Deno.mkdir(scratch.path("far/project"), { recursive: true });
  await Deno.symlink(scratch.path("far/project"), scratch.path("link"));
  const part = await Deno.realPath(await scratch.write("far/a.step", ""));
  const path = await scratch.write("link/a.geo", 'v() = ShapeFromFile("../a.step");\n');
  assert((await inputsOf(path, [])).includes(part));
});

Deno.test("a script that runs a command, or writes before it meshes, gets no trial", async () => {
  await using scratch = await scratchFolder();
  for (
    const [text, mayRun] of [
      ['Printf("a; %g", 1); If (Abs(w) > 1) EndIf Print.Width = 3;', true],
      ['Mesh 3; Save "a.msh";', true],
      ['Save "a.brep"; Mesh 3;', false],
      ['Printf("a; %g", 1) >> "log";', false],
      ['System "make";', false],
      [`${COMPUTED} Mesh 3;`, false],
    ]
  ) assertEquals(await mayRunTwice(await scratch.write("a.geo", `${text}\n`), []), mayRun, text);
});
