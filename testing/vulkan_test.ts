import { assert } from "@std/assert";
import { gpuTest } from "./gpu.ts";

if (Deno.build.os === "linux") {
  gpuTest("f32", "the tests do not load libEGL, which can crash them at exit", async () => {
    assert(await navigator.gpu.requestAdapter());
    // Deno lets only a program with every permission read /proc itself.
    const maps = await new Deno.Command("cat", { args: [`/proc/${Deno.pid}/maps`] }).output();
    const libraries = new TextDecoder().decode(maps.stdout);
    assert(libraries.includes("libvulkan"));
    assert(!libraries.includes("libEGL"));
  });
}
