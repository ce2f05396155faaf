import { assertEquals, assertThrows } from "@std/assert";
import { editsForNumbers, NumberError } from "./numbers.ts";
import { tokenize } from "./tokens.ts";

const TEXT = `SetFactory("OpenCASCADE");
  DefineConstant[ w = {3, Min low, Max -1, Step 1, Name "w"} ];
  Box(newv) = {0, 0, z0, w * Pi, Sqrt(area), tall};
  If (flag) Coherence; Else Delete Physicals; EndIf
  Extrude {0, 0, 1} { Surface{1}; Layers{count}; Recombine; }
  Transfinite Curve{1} = nodes Using Progression ratio;
  Field[1] = Distance; Field[1].Sampling = samples; Background Field = 1;
  sizes[0] = first; Physical Volume("air") = {1}; Point{1} In Volume{1};`;

const set = (name) =>
  editsForNumbers([{ path: "a.geo", text: TEXT, tokens: tokenize(TEXT) }], { [name]: 1 });

Deno.test("a word of Gmsh's language is no number", () => {
  const words = "SetFactory DefineConstant Min Max Step Name Box newv Pi Sqrt If Coherence Else " +
    "Delete Physicals EndIf Extrude Surface Layers Recombine Transfinite Curve Using Progression " +
    "Field Distance Background Physical Volume Point In";
  for (const word of words.split(" ")) {
    assertThrows(() => set(word), NumberError, `"${word}": that is a word of Gmsh's language`);
  }
  assertThrows(() => set("sizes"), NumberError, "is a list");
});

Deno.test("a number that the script only reads can be given by the case", () => {
  for (const name of "w low z0 area tall flag count nodes ratio samples first".split(" ")) {
    assertEquals(set(name).size, 0, name);
  }
});
