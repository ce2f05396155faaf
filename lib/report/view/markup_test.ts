import { assert, assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { cpSync, existsSync } from "node:fs";
import { scratchFolder, tetwave } from "../../../testing/command.ts";
import { hostileText } from "../../../testing/report.ts";
import { runAndReport, SMALL_SIMULATION } from "../../../testing/simulation.ts";
import { packagePath } from "../../base/package_files.ts";
import { decodeScene, encodeScene } from "../../results/scene.ts";
import { openCanvas } from "../painter.ts";
import { viewHtml } from "./markup.ts";

function viewWith(text) {
  const shape = { points: [0, 0, 0, 9, 0, 0, 0, 9, 0], triangles: [0, 1, 2], lines: [] };
  const frames = [{ label: text, peaks: [1], tops: [1], levels: ["AAAA"] }];
  const start = { frame: 0, slice: 0 };
  const scene = {
    format: 1,
    reach: [9, 9, 9],
    sides: [text, text, text],
    parts: [{ label: text, role: "port", ...shape, pins: [{ at: [0, 0, 0], text }] }],
    slices: [{ label: text, axis: 2, ...shape }],
    films: [{ subject: "time", label: text, quantity: text, caption: text, frames, start }],
  };
  return { name: "a", title: text, scene };
}

Deno.test("users' text adds no markup to a view", () => {
  const markup = (text) => {
    const view = viewWith(text);
    const stills = new Map([["a-field-time", new Uint8Array(1)]]);
    return viewHtml(view, { views: [view, view], stills }).match(/<[^\s>]*|[>"]/g).join("");
  };
  fc.assert(
    fc.property(hostileText, (text) => assertEquals(markup(text), markup("a"))),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("a scene reads back, and one that is cut off or at odds with itself does not", () => {
  const { scene } = viewWith("a");
  const bytes = encodeScene(scene);
  assertEquals(decodeScene(bytes), scene);
  fc.assert(
    fc.property(fc.nat(bytes.length - 10), (length) => !decodeScene(bytes.subarray(0, length))),
    { seed: 1 },
  );
  scene.slices[0].triangles = [0, 1, 3];
  assertEquals(decodeScene(encodeScene(scene)), undefined);
});

Deno.test("a report leads with its answer, and outlives a damaged or missing scene", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, { ...SMALL_SIMULATION, materials: { "*": { epsilon: 2.5 } } });
  const html = await scratch.read("report.html");
  assert(!html.includes('class="tally') && !html.includes("<h2>Verdicts"));
  for (
    const part of ['class="answer"', "Everywhere: ε = 2.5", "dipole of 1 at (0.29, 0.31, 0.17)"]
  ) {
    assertStringIncludes(html, part);
  }
  assert(existsSync(scratch.path("report", "case-field-time.png")));

  await Deno.writeTextFile(scratch.path("case", "view.json.gz"), "cut");
  assertStringIncludes((await tetwave("report", scratch.path())).stderr, "view.json.gz is damaged");
  await Deno.remove(scratch.path("case", "view.json.gz"));
  assertEquals((await tetwave("report", scratch.path())).stderr, "");
  assertStringIncludes(await scratch.read("report.html"), "Everywhere: ε = 2.5");
  assert(!existsSync(scratch.path("report", "case-field-time.png")));
});

Deno.test("mesh --view draws the mesh, with the cell that limits the step in red", async () => {
  await using scratch = await scratchFolder();
  cpSync(packagePath("cases/meshes/halves_2.msh"), scratch.path("halves.msh"));
  const args = ["run", "-A", packagePath("lib/cli/main.ts"), "mesh", "halves.msh", "--view"];
  const options = { args, cwd: scratch.path(), env: { INIT_CWD: scratch.path() } };
  const stdout = new TextDecoder().decode(
    (await new Deno.Command(Deno.execPath(), options).output()).stdout,
  );
  assertStringIncludes(stdout, "View: halves-mesh.html");
  const [, element] = stdout.match(/limited by (element \d+)/);
  const html = await scratch.read("halves-mesh.html");
  for (const part of [`${element}, which limits the step`, "volume left"]) {
    assertStringIncludes(html, part);
  }
  const { createCanvas, loadImage } = await openCanvas();
  const context = createCanvas(1200, 600).getContext("2d");
  context.drawImage(await loadImage(await Deno.readFile(scratch.path("halves-mesh.png"))), 0, 0);
  const { data } = context.getImageData(0, 0, 1200, 600);
  assertGreater(data.filter((red, i) => i % 4 === 0 && red - data[i + 1] > 80).length, 3000);
});
