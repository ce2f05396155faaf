import { assertEquals, assertStringIncludes } from "@std/assert";
import { createProgress } from "./progress.ts";

/** What is shown of a task of 50 s that is a quarter of its stage. */
async function shown(columns) {
  let text = "";
  let clock = 0;
  const progress = createProgress({ write: (part) => text += part, now: () => clock, columns });
  progress.stage(4);
  await progress.task("run", 1, (advance) => {
    while (clock < 50) advance(++clock / 50);
    return Promise.resolve();
  });
  return text;
}

Deno.test("a terminal gets one redrawn line with the time left", async () => {
  const text = await shown(80);
  assertStringIncludes(text, "\r\x1b[Krun: 40 %, about 3 min left in all");
  assertEquals(text.includes("\n"), false);
});

Deno.test("a pipe gets a few plain lines", async () => {
  assertEquals((await shown()).split("\n"), [
    "run: 40 %, about 3 min left in all",
    "run: 80 %, about 3 min left in all",
    "run: done in 50 s",
    "",
  ]);
});

/** What is shown of a wait of 3 s. */
async function shownWait(columns) {
  let text = "";
  let clock = 0;
  const progress = createProgress({ write: (part) => text += part, now: () => clock, columns });
  await progress.wait("meshing", async (report) => {
    report("surfaces");
    clock = 3;
    while (!text.includes("surfaces")) await new Promise((resolve) => setTimeout(resolve, 20));
  });
  return text;
}

Deno.test("a wait is announced, and shows its state even while nothing is reported", async () => {
  assertEquals(
    await shownWait(),
    "meshing\nmeshing: surfaces, after 3.0 s\nmeshing: done in 3.0 s\n",
  );
  assertStringIncludes(await shownWait(80), "\r\x1b[Kmeshing: surfaces, after 3.0 s\r\x1b[K");
});

Deno.test("a long warning is wrapped on a terminal, and stays one line in a log", () => {
  const linesOn = (columns) => {
    let text = "";
    createProgress({ write: (part) => text += part, now: () => 0, columns }).warn(
      "word ".repeat(30).trim(),
    );
    return text.slice(text.indexOf("warning")).trimEnd().split("\n").map(({ length }) => length);
  };
  assertEquals([undefined, 200, 70].map(linesOn), [[158], [98, 61], [68, 66, 26]]);
});
