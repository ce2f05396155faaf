import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import fc from "fast-check";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { InputError } from "../base/errors.ts";
import { parseKey, parseValue, valueAt, withSetting } from "./settings.ts";
import { caseFromObject } from "./source.ts";

const set = (value, key, to) => {
  const source = caseFromObject(value);
  return withSetting(source, parseKey(key), to, source.refuse).value;
};

Deno.test("parseKey() reads any path back, and refuses all else with an InputError", () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.string(), fc.nat()), { minLength: 1 }), (path) => {
      assertEquals(parseKey(path.map((step) => `[${JSON.stringify(step)}]`).join("")), path);
    }),
    { seed: 1 },
  );
  assertEquals(parseKey("materials.*.poles[0].debye"), ["materials", "*", "poles", 0, "debye"]);
  for (const key of ["", "a..b", "a.", "a[", "a[-1]", 'a["b]']) {
    assertThrows(() => parseKey(key), InputError);
  }
});

Deno.test("parseValue() takes JSON, and other text as it is", () => {
  const texts = ["1e-3", ".5", "20 ns", "EJ1+", "false", '["2 GHz", 3]', '"3"', "null"];
  assertEquals(texts.map(parseValue), [1e-3, 0.5, "20 ns", "EJ1+", false, ["2 GHz", 3], "3", null]);
});

Deno.test("withSetting() changes a copy, in any letter case but that of a script's numbers", () => {
  const value = { Time: { end: 1 }, list: [1, 2], numbers: { w: 1 } };
  const original = structuredClone(value);
  assertEquals(set(value, "time.END", 2).Time, { end: 2 });
  assertEquals(set(value, "list.1", 5).list, [1, 5]);
  assertEquals(set(value, "list[0]", null).list, [2]);
  assertEquals(set(value, "numbers.W", 2).numbers, { w: 1, W: 2 });
  assertEquals(valueAt(set(value, "__proto__.a", 2), ["__proto__", "a"]), 2);
  assertEquals([value, {}.a], [original, undefined]);
});

Deno.test("run --set changes the run, and its errors point at the flag", async () => {
  await using scratch = await scratchFolder();
  const spec = { kind: "cfl", meshes: { cube: "regular", levels: [0] }, elements: ["N1"] };
  const path = await scratch.write("a.json", spec);
  const run = (...settings) => {
    const flags = settings.flatMap((setting) => ["--set", setting]);
    return tetwave("run", path, ...flags, "--out", scratch.path(), "--no-report", "--threads", "1");
  };
  assertEquals((await run("elements[0]=EJ1", "meshes.levels=[1]")).status, 0);
  assertMatch(await scratch.read("a/cfl.csv"), /\nEJ1,0.5,/);
  for (
    const [settings, message] of [
      [["meshs.cube=regular"], /^error: --set meshs.cube=regular, at meshs: .*"meshes"/],
      [["meshes.cube=round"], /^error: --set meshes.cube=round, at meshes.cube: expected/],
      [["elements[1]=EJ1"], /^error: --set .*list of 1, counted from 0/],
      [["elements=[EJ1]"], /^error: --set .*not valid JSON/],
      [["elements=null"], /^error: --set elements=null: the key "elements" is missing/],
      [["titel=null"], /no such key/],
      [["title"], /KEY=VALUE/],
      [['sweep={"key":"elements[0]","values":["EJ1"]}', "elements.0=N1"], /sweep .* would replace/],
    ]
  ) {
    const { status, stderr } = await run(...settings);
    assertEquals(status, 2);
    assertMatch(stderr, message);
  }
});
