import { assert, assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import { pathToFileURL } from "node:url";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { BENCH, findProgram } from "../../testing/report.ts";
import { runCase, SMALL_SIMULATION } from "../../testing/simulation.ts";
import { writeBench } from "../results/bench_record.ts";

const chromium = Deno.env.get("TETWAVE_CHROMIUM") ||
  findProgram("chromium", "chromium-browser", "google-chrome");
const ignore = !chromium && Deno.env.get("TETWAVE_REQUIRE_BROWSER") !== "1";
const NAME = '</script><!--<img src="a.png">&amp;';

/** Runs in the page, once it has loaded, and leaves its findings in the title. */
function inspect() {
  const colouredPixels = (canvas) => {
    const { left, top, width, height } = Chart.getChart(canvas).chartArea;
    const { data } = canvas.getContext("2d").getImageData(left, top, width, height);
    // Axes, grids and text are grey; only data has colour.
    return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 60).length;
  };
  const findings = {
    pixels: [...document.querySelectorAll("canvas")].map(colouredPixels),
    overflow: document.documentElement.scrollWidth - innerWidth,
    references: document.querySelectorAll("[src], [href]:not([href^='#'], [href^='data:'])").length,
    resources: performance.getEntriesByType("resource").length,
    headings: [...document.querySelectorAll("h2")].map((heading) => heading.textContent),
  };
  document.title = encodeURIComponent(JSON.stringify(findings));
}

/** The page's policy turns any request into a console message, so one list shows both faults. */
async function open(scratch, html, width) {
  assert(chromium, "no Chromium is on PATH. Install it, or name it in TETWAVE_CHROMIUM.");
  const probe = `<script>addEventListener("load", ${inspect})</script></body>`;
  const path = await scratch.write("probed.html", html.replace("</body>", () => probe));
  const args = [
    ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
    ...["--disable-background-networking", "--disable-component-update"],
    ...["--host-resolver-rules=MAP * ~NOTFOUND", "--force-device-scale-factor=1"],
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    ...[`--user-data-dir=${scratch.path("profile")}`, `--window-size=${width},900`],
    ...["--enable-logging=stderr", "--dump-dom", pathToFileURL(path).href],
  ];
  const output = await new Deno.Command(chromium, { args, signal: AbortSignal.timeout(60000) })
    .output();
  const [dom, log] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  const [, findings] = dom.match(/<title>(%7B.*?)<\/title>/) ?? [];
  assert(findings, log);
  const messages = log.split("\n").filter((line) => line.includes(":CONSOLE"));
  return { ...JSON.parse(decodeURIComponent(findings)), messages };
}

Deno.test("the report in Chromium", { ignore }, async (test) => {
  await using scratch = await scratchFolder();
  await writeBench(scratch.path(), BENCH);
  await runCase(scratch, { ...SMALL_SIMULATION, title: NAME, probes: { [NAME]: [0.7, 0.5, 0.4] } });
  await tetwave("reproduce", "--levels", "1", "--threads", "1", "--out", scratch.path());
  const html = await scratch.read("report.html");

  for (const width of [1280, 500]) {
    await test.step(`at ${width} px it draws every chart, silently and offline`, async () => {
      const { pixels, headings, overflow, ...faults } = await open(scratch, html, width);
      assertEquals(faults, { references: 0, resources: 0, messages: [] });
      assertEquals(pixels.length, 13);
      assertGreater(Math.min(...pixels), 50);
      assertGreater(1, overflow);
      assertEquals([headings[0], headings.at(-2)], ["Verdicts", NAME]);
    });
  }

  await test.step("an error or a request would be seen", async () => {
    const faults = '<script>missing()</script><script>fetch("a.json")</script></main>';
    const { messages } = await open(scratch, html.replace("</main>", faults), 1280);
    for (const part of ["missing is not", "a.json"]) assertStringIncludes(messages.join(), part);
  });
});
