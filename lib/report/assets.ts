/**
 * Files of npm packages that are read, not run. They are found wherever the runtime finds the
 * package, so a bundle needs only to have these packages among its installed dependencies.
 */
// The font has no code. Importing its manifest makes Deno fetch it along with the program.
import "dejavu-fonts-ttf/package.json" with { type: "json" };
// Likewise three.js, which only the page runs.
import "three/src/constants.js";
import { fileURLToPath } from "node:url";

/** chart.js as one script for a page. The package exports only the modules that lie beside it. */
export async function chartScript(): Promise<string> {
  const url = new URL("chart.umd.min.js", import.meta.resolve("chart.js"));
  // A browser's tools would ask for the source map.
  return (await Deno.readTextFile(url)).replace(/^\/\/# sourceMappingURL=.*/m, "");
}

/** three.js and its controls. Each module imports the one before it, by the name `imports`. */
export async function threeModules(): Promise<{ source: string; imports?: string }[]> {
  const main = import.meta.resolve("three");
  const read = (url: string, base?: string) => Deno.readTextFile(new URL(url, base));
  return [
    { source: await read("three.core.js", main) },
    { source: await read(main), imports: "./three.core.js" },
    { source: await read("../examples/jsm/controls/OrbitControls.js", main), imports: "three" },
  ];
}

export function fontPath(): string {
  return fileURLToPath(import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"));
}
