import { assertGreater, assertLess } from "@std/assert";
import { measureNoise } from "../../testing/rounding_noise.ts";

Deno.test("the floor is about four times the noise that is measured", async () => {
  for (const level of [1, 2]) {
    for (const { norm, noise, floor } of await measureNoise(level)) {
      assertGreater(floor / noise, 3, `${norm} at level ${level}`);
      assertLess(floor / noise, 6, `${norm} at level ${level}`);
    }
  }
});
