import { assertEquals } from "@std/assert";
import { answerOf } from "./answer.ts";

const mode = (frequency, amplitude, error) => (
  {
    frequency,
    amplitude,
    q: 61,
    resolvable_q: 1e6,
    error: 0,
    mesh_error: { frequency: error, q: 0 },
  }
);
const answer = (...resonances) =>
  answerOf({ resonances, units: {}, edge_time: 1e-12 }, ["7 GHz", "8 GHz"]).join(" ");

Deno.test("a weak twin is named with its strong mode, and has an error of its own", () => {
  assertEquals(
    answer(mode(7.49e9, 1, 0.036), mode(7.5e9, 90, 4.2e-3)),
    "There are 2 resonances between 7 GHz and 8 GHz, at 7.50 GHz (Q = 61, with one weaker beside " +
      "it). The mesh may put the strongest off by 0.5 %, and a weaker one by 4 %.",
  );
  assertEquals(
    answer(mode(7.3e9, 80, 4.4e-3), mode(7.5e9, 90, 4.2e-3)),
    "There are 2 resonances between 7 GHz and 8 GHz, at 7.30 GHz (Q = 61) and 7.50 GHz (Q = 61). " +
      "The mesh may put a frequency off by 0.5 %.",
  );
});
