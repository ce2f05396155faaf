import { assert, assertEquals, assertLess, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { hostileText } from "../../testing/report.ts";
import { judge } from "../results/verdict.ts";
import { reportHtml } from "./html.ts";

const verdict = (claim, value) =>
  judge({ claim, subject: claim, between: [0, 1] }, [{ where: claim, value }]);
const record = (title, verdicts) => ({ name: "case", case: { title }, verdicts });

/** A page with `text` in every place that a user's words can reach. */
function pageWith(text) {
  const axis = { label: text };
  const series = [{ label: text, style: "signal", group: 0, points: [] }];
  const figure = { name: text, title: text, caption: text, x: axis, y: axis, series };
  const table = { title: `${text}.`, header: [text], rows: [[text]] };
  const targets = [{ measure: text, value: 1, bound: "at least", target: 2, status: "missed" }];
  const words = { title: text, paragraphs: [text], facts: [{ name: text, lines: [text] }] };
  const html = reportHtml({
    title: `${text}!`,
    records: [record(text, [verdict(text, 0.5)])],
    sections: [
      { ...words, targets, tables: [table], figures: [figure] },
      { ...words, answer: [text], warnings: [text], tables: [], figures: [] },
      { ...words, tables: [], figures: [] },
    ],
    warnings: [text],
  }, "");
  return { html, figure };
}

const decode = (html) => html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

Deno.test("users' text adds no markup to the page, and reads back as it was", () => {
  const markup = (html) =>
    html.replace(/ class="[\w -]*"|(?<=id="figures">)[^<]*/g, "").match(/<[^\s>]*|[>"]/g).join("");
  const plain = markup(pageWith("a").html);
  fc.assert(
    fc.property(hostileText, (text) => {
      const { html, figure } = pageWith(text);
      const [, data] = html.match(/id="figures">(.*?)<\/script/is);
      assert(!data.includes("<"));
      assertEquals(JSON.parse(data), [figure]);
      assertEquals(markup(html), plain);
      assertEquals(decode(html.match(/<figcaption>([^<]*)</)[1]), text);
      assertEquals(decode(html.match(/role="img" aria-label="([^"]*)"/)[1]), text);
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("the verdicts lead the page, with a failing case first", () => {
  const html = reportHtml({
    records: [record("Good", [verdict("holds", 0.5)]), record("Bad", [verdict("breaks", 2)])],
    sections: [{ title: "Tables", paragraphs: [], tables: [], figures: [] }],
    warnings: [],
  }, "");
  assertStringIncludes(html, '<p class="tally fail">2 claims: 1 pass, 1 fail.</p>');
  assertStringIncludes(html, "2.000 at breaks; expected 0 to 1");
  assertLess(html.indexOf("<h3>Bad"), html.indexOf("<h3>Good"));
  assertLess(html.indexOf("<h3>Good"), html.indexOf("<h2>Tables"));
});
