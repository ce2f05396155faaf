import { assert, assertEquals, assertGreater, assertLess, assertStringIncludes } from "@std/assert";
import { lacksBrowser, openBrowser } from "../../testing/browser.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { BENCH } from "../../testing/report.ts";
import { runAndReport, SMALL_SIMULATION } from "../../testing/simulation.ts";
import { writeBench } from "../results/bench_record.ts";

const NAME = '</script><!--<img src="a.png">&amp;';
const SILENT = { messages: [], requests: [] };

function inspectPage() {
  const colouredPixels = (canvas) => {
    const { left, top, width, height } = Chart.getChart(canvas).chartArea;
    const { data } = canvas.getContext("2d").getImageData(left, top, width, height);
    // Axes, grids and text are grey; only data has colour.
    return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 60).length;
  };
  const all = (selector) => [...document.querySelectorAll(selector)];
  return {
    pixels: all(".chart canvas").map(colouredPixels),
    overflow: document.documentElement.scrollWidth - innerWidth,
    references: all("[src]:not([src^='data:']), [href]:not([href^='#'], [href^='data:'])").length,
    headings: all("h2").map((heading) => heading.textContent),
    tables: all(".table").map((table) => ({
      scrolls: table.lastElementChild.scrollWidth > table.lastElementChild.clientWidth + 1,
      saysSo: table.querySelector("small").checkVisibility(),
    })),
  };
}

/** Scrolls to the view, and tells what its canvas holds. */
function inspectView() {
  const canvas = document.querySelector(".frame canvas");
  canvas.scrollIntoView({ block: "center" });
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
  const share = (holds) =>
    4 * data.filter((red, i) => i % 4 === 0 && holds(red, i)).length / data.length;
  const { x, y, width, height } = canvas.getBoundingClientRect();
  const probe = [...document.querySelectorAll(".pin:not([hidden])")].at(-1);
  return {
    drawn: share((red) => red < 250),
    coloured: share((red, i) => Math.abs(red - data[i + 2]) > 30),
    picture: canvas.toDataURL(),
    middle: [x + width / 2, y + height / 2],
    probe: { name: probe.textContent, left: probe.style.left },
    moment: document.querySelector(".view output").textContent,
  };
}

function choose(selector, value) {
  const control = document.querySelector(selector);
  control.value = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

Deno.test("the report in Chromium", { ignore: lacksBrowser }, async (test) => {
  await using scratch = await scratchFolder();
  await using browser = await openBrowser(scratch.path(".profile"));
  const page = scratch.path("report.html");
  await runAndReport(scratch, {
    ...SMALL_SIMULATION,
    title: NAME,
    probes: { [NAME]: [0.7, 0.5, 0.4] },
  });
  const html = await scratch.read("report.html");

  await test.step("the 3D view is drawn, turns, and follows its controls", async () => {
    await browser.open(page, 700, 600);
    const first = await browser.evaluate(inspectView);
    assertGreater(first.drawn, 0.15);
    assertGreater(first.coloured, 0.03);
    assertEquals(first.probe.name, NAME);

    await browser.drag(first.middle, [90, 20]);
    const turned = await browser.evaluate(inspectView);
    assert(turned.picture !== first.picture && turned.probe.left !== first.probe.left);
    await browser.evaluate(choose, ".moment", 0);
    const earlier = await browser.evaluate(inspectView);
    assert(earlier.picture !== turned.picture && earlier.moment !== turned.moment);
    await browser.evaluate(choose, ".film", -1);
    assertLess((await browser.evaluate(inspectView)).coloured, 0.01);
    await browser.evaluate(choose, ".film", 1);
    assertEquals((await browser.evaluate(inspectView)).probe.name, "largest error");
    assertEquals(browser.seen, SILENT);
    assertEquals(await browser.evaluate(() => document.querySelector("h1").textContent), NAME);
  });

  await test.step("without WebGL the still images stand in", async () => {
    const noWebGl = `<script>const context = HTMLCanvasElement.prototype.getContext;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind === "2d" ? context.call(this, kind, ...rest) : null;
      };</script></head>`;
    await browser.open(await scratch.write("flat.html", html.replace("</head>", noWebGl)), 700);
    const shown = await browser.evaluate(() =>
      [...document.querySelectorAll(".view img, .view canvas")]
        .filter((element) => element.checkVisibility()).map((image) => image.naturalWidth)
    );
    assertEquals([shown, browser.seen], [[1200, 1200, 1200], SILENT]);
  });

  await test.step("an error or a request would be seen", async () => {
    const faults = '<script>missing()</script><img src="a.png"><script>fetch("a.json")</script>';
    const head = html.slice(0, html.indexOf("<body>"));
    await browser.open(await scratch.write("faulty.html", head + faults), 700);
    const all = JSON.stringify(browser.seen);
    for (const part of ["missing is not", "a.json", "a.png"]) assertStringIncludes(all, part);
  });

  await writeBench(scratch.path(), BENCH);
  await tetwave("reproduce", "--levels", "1", "--threads", "1", "--out", scratch.path());
  for (const width of [1280, 390]) {
    await test.step(`at ${width} px it draws every chart, silently and offline`, async () => {
      await browser.open(page, width);
      const { pixels, headings, overflow, references, tables } = await browser.evaluate(
        inspectPage,
      );
      assertEquals([browser.seen, references], [SILENT, 0]);
      assertEquals(pixels.length, 15);
      assertGreater(Math.min(...pixels), 50);
      assertGreater(1, overflow);
      assertEquals(
        [...headings.slice(0, 3), headings.at(-1)],
        ["The paper's tests, repeated", "Beside the paper", "Verdicts", "Glossary"],
      );
      assertEquals(headings.at(-4), NAME);
      assertEquals(tables.filter(({ scrolls, saysSo }) => scrolls !== saysSo), []);
      assertEquals(tables.some(({ scrolls }) => scrolls), width === 390);
    });
  }
});
