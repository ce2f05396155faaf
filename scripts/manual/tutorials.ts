/**
 * Runs the commands of docs/tutorials.md, and holds the page to their files and their output. It
 * also checks the whole cases on the other pages. That takes most of a minute, so it is run by name:
 * `deno task test scripts/manual/tutorials.ts`.
 */
import { assert, assertEquals } from "@std/assert";
import { packagePath } from "../../lib/base/package_files.ts";
import { filesIn, manualPages, readText } from "./pages.ts";
import { hasGmsh, meshingFolder } from "../../testing/gmsh.ts";

const PAGE = readText("docs/tutorials.md");
const QUOTED_GMSH = PAGE.match(/Gmsh\s(\d+\.\d+\.\d+)/)![1];

function gmshVersion(): string {
  const { stdout, stderr } = new Deno.Command("gmsh", { args: ["-version"] }).outputSync();
  return new TextDecoder().decode(new Uint8Array([...stdout, ...stderr])).trim();
}

const linesOf = (text: string) => text.split("\n").map((line) => line.trim().replace(/ +/g, " "));

/** The first quoted line that the text lacks, in their order. A line "..." stands for any others. */
function missingLine(quote: string, text: string): string | undefined {
  const lines = linesOf(text);
  let next = 0;
  return linesOf(quote).filter((line) => line && line !== "...").find((line) => {
    next = lines.indexOf(line, next) + 1;
    return next === 0;
  });
}

async function shell(script: string, cwd: string): Promise<{ status: number; output: string }> {
  const tetwave = 'tetwave() { "$DENO" task --quiet --config "$CONFIG" tetwave "$@"; }';
  const { code, stdout } = await new Deno.Command("bash", {
    args: ["-ec", `exec 2>&1; ${tetwave}\n${script}`],
    cwd,
    env: { DENO: Deno.execPath(), CONFIG: packagePath("deno.json"), INIT_CWD: cwd, NO_COLOR: "1" },
  }).output();
  return { status: code, output: new TextDecoder().decode(stdout) };
}

for (const section of PAGE.split(/^## /m).filter((section) => section.includes("```sh"))) {
  const blocks = [...section.matchAll(/^```(\w*)\n(.*?)^```/gms)];

  Deno.test(`the tutorial "${section.split("\n")[0]}"`, { ignore: !hasGmsh }, async (test) => {
    await using folder = await meshingFolder();
    const sourcesIn = (path: string) => filesIn(path, "*.jsonc");
    for (const name of sourcesIn(packagePath("docs/tutorial"))) {
      await folder.write(name, readText(`docs/tutorial/${name}`));
    }

    const quotes: [quote: string, output: string][] = [];
    for (const [k, [, language, script]] of blocks.entries()) {
      if (language !== "sh") continue;
      const quote = blocks[k + 1]?.[1] === "text" ? blocks[k + 1][2] : "";
      const { status, output } = await shell(script, folder.path());
      assertEquals(status, 0, script + output);
      assert(!/^warning/m.test(output), script + output);
      if (quote) quotes.push([quote, output]);
    }

    const files = await Promise.all(sourcesIn(folder.path()).map((name) => folder.read(name)));
    const listings = blocks.filter(([, language]) => language !== "sh" && language !== "text");
    for (const [, , listing] of listings) {
      assert(files.some((file) => !missingLine(listing, file)), `No file holds:\n${listing}`);
    }

    await test.step({
      name: `prints what the page quotes, with Gmsh ${QUOTED_GMSH}`,
      // Another version makes another mesh, and so other digits.
      ignore: gmshVersion() !== QUOTED_GMSH,
      fn() {
        assertEquals(quotes.length, blocks.filter(([, language]) => language === "text").length);
        for (const [quote, output] of quotes) {
          assertEquals(missingLine(quote, output), undefined, output);
        }
      },
    });
  });
}

Deno.test("every whole case in the manual passes its checks", { ignore: !hasGmsh }, async () => {
  await using folder = await meshingFolder();
  for (const page of manualPages()) {
    for (const [, listing] of readText(page).matchAll(/^```jsonc\n(\{\n.*?)^```/gms)) {
      await folder.write("case.jsonc", listing);
      const { status, output } = await shell("tetwave run case.jsonc --dry-run", folder.path());
      assertEquals([status, /^warning/m.test(output)], [0, false], `${page}\n${output}`);
    }
  }
});
