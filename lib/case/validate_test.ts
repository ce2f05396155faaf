import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { InputError } from "../base/errors.ts";
import { parseCaseText } from "./source.ts";
import { convergenceSchema } from "../kinds/study_schema.ts";
import { validate } from "./validate.ts";

const read = (text) => validate(parseCaseText(text, "a.jsonc"), convergenceSchema);
const varied = (changes) => JSON.stringify({ ...SMALL_CONVERGENCE, ...changes }, null, 1);
const refuses = (text, part) => assertThrows(() => read(text), InputError, part);
const epsilon = (value) => ({ materials: { "*": { epsilon: value } } });

Deno.test("defaults are filled in, and the resolved case is a valid case", () => {
  const spec = read(varied({}));
  assertEquals(spec.materials, { "*": { epsilon: 1, mu: 1, sigma: 0 } });
  assertEquals(read(JSON.stringify(spec)), spec);
});

Deno.test("comments, trailing commas and another letter case change nothing", () => {
  const text = varied({}).replace('"kind"', '// a remark\n"KIND"').replace("regular", "Regular")
    .replace("EJ1", "ej1").replace(/}$/, ", /* another */ }");
  assertEquals(read(text), read(varied({})));
});

Deno.test("a group's name keeps its letter case", () => {
  const { boundaries } = read(varied({ Boundaries: { Wall: "PEC" } }));
  assertEquals(boundaries, { Wall: "pec" });
});

Deno.test("an error names the file, the line and the key", () => {
  const text = varied({ time: undefined }).replace("{", '{\n\n"Time": { "step": 1,\n"End": -1 },');
  refuses(text, "a.jsonc, line 4, at time.end: expected more than 0, found -1.");
});

Deno.test("each mistake in a value gets its own message", () => {
  for (
    const [changes, part] of [
      [{ elemnets: [] }, 'unknown key "elemnets". Did you mean "elements"?'],
      [
        { materials: { a: { eps: 2 } } },
        'at materials.a.eps: unknown key "eps". Did you mean "eps',
      ],
      [{ time: { end: 1 } }, 'at time: the key "step" is missing'],
      [{ time: { end: "2", step: 1 } }, 'expected a number, found "2"'],
      [{ time: { end: 1, step: 0 } }, "at time.step: expected more than 0, found 0"],
      [{ elements: ["EJ2"] }, 'at elements[0]: expected "N1", "EJ1", "EJ1*", "EJ1+" or an object'],
      [{ elements: [{ name: "N1", gamma: 2 }] }, 'at elements[0].gamma: only "EJ1*"'],
      [{ meshes: { cube: "jitered", levels: [1] } }, 'Did you mean "jittered"?'],
      [{ meshes: { cube: "regular", levels: [1.5] } }, "levels[0]: expected a whole number"],
      [{ meshes: { cube: "regular", levels: [2, 1] } }, "at meshes.levels: the levels must rise"],
      [{ meshes: [] }, "expected at least 1 entries, found 0"],
      [{ solution: ["0", "0"] }, "3 entries, found 2"],
      [{ expect: [{ of: "l2", between: [2, 1] }] }, "at expect[0].between: the range is empty"],
      [epsilon(-1), 'at materials["*"].epsilon: the tensor is not positive definite'],
      [epsilon([1, 0, 1]), "not positive definite"],
      [epsilon([[1, 2, 0], [2, 1, 0], [0, 0, 1]]), "not positive definite"],
      [epsilon([[2, 1, 0], [0, 2, 0], [0, 0, 2]]), "not symmetric"],
      [epsilon([[1, 0, 0], [0, 1], [0, 0, 1]]), "epsilon[1]: expected at least 3 entries"],
      [epsilon([1, 2]), "3 entries, found 2"],
    ]
  ) refuses(varied(changes), part);
});

Deno.test("broken JSON and repeated keys are refused with their line", () => {
  refuses('{\n"kind": "convergence"\n"time": 1 }', "line 3: not valid JSON: comma expected");
  refuses("{\n“kind”: 1 }", 'straight "double quotes"');
  refuses('{ "time": {\n"end": 1,\n"end": 2 } }', 'line 3: the key "end" is given twice');
  refuses(varied({ Kind: "convergence" }), 'the key "kind" is given twice');
  refuses("```json\n{}\n```", "Remove the lines of backticks");
  refuses('{ "a": NaN }', "Write a finite number");
  refuses("// nothing\n", "the file is empty");
  refuses("[".repeat(1e5), "nest too deeply");
});

Deno.test("any JSON in any key is either accepted or refused as input", () => {
  const keys = fc.constantFrom(...Object.keys(convergenceSchema.shape));
  const property = fc.property(keys, fc.jsonValue({ maxDepth: 3 }), (key, value) => {
    try {
      assertEquals(read(varied({ [key]: value })).kind, "convergence");
    } catch (error) {
      assert(error instanceof InputError && error.message.includes(key), String(error));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
