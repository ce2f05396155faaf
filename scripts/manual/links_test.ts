import { assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { packagePath } from "../../lib/base/package_files.ts";
import { filesIn, manualPages, readText } from "./pages.ts";

const SOURCES = [
  "{mod.ts,case.schema.json}",
  "{lib,bench,cases,compat,scripts,testing,verify}/**/*.{ts,js,py,jsonc,geo}",
  ".ci/*",
  ".github/workflows/*",
];

const prose = (page) => readText(page).replace(/^ *```.*?^ *```/gms, "");

/** The anchors that GitHub gives to a page's headings. A repeated one gets a number. */
function anchorsOf(page) {
  const slugs = [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-")
  );
  return slugs.map((slug, k) => {
    const earlier = slugs.slice(0, k).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

function resolves(file, anchor) {
  if (!existsSync(packagePath(file))) return false;
  return !anchor || !file.endsWith(".md") || anchorsOf(file).includes(anchor);
}

Deno.test("every relative link and anchor of the manual resolves", () => {
  const broken = manualPages().flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)/g)]
      .filter(([, path, anchor]) => !resolves(path ? join(dirname(page), path) : page, anchor))
      .map(([link]) => `${page}: ${link}`)
  );
  assertEquals(broken, []);
});

Deno.test("every page of the manual that the source names exists", () => {
  const files = SOURCES.flatMap((pattern) => filesIn(packagePath(), pattern));
  const broken = files.flatMap((file) =>
    [...readText(file).matchAll(/\b(docs\/\w+\.md)(?:#([\w-]+))?/g)]
      .filter(([, page, anchor]) => !resolves(page, anchor))
      .map(([name]) => `${file}: ${name}`)
  );
  assertEquals(broken, []);
});
