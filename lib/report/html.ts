/** The report as one page that needs no other file. */
import type { DisplayTable } from "../base/display.ts";
import { escapeMarkup } from "../formats/xml.ts";
import type { Figure } from "../results/figure.ts";
import { caseTitle } from "../results/presentation.ts";
import type { RunRecord, Status } from "../results/record.ts";
import { describeVerdict, groupByClaim, overallStatus, tallyClaims } from "../results/verdict.ts";
import { threeDigits } from "../results/bench_tables.ts";
import { chartConfig } from "./chart_config.ts";
import { type Report, type Section, STAMP } from "./content.ts";
import { STYLE } from "./style.ts";

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; " +
  "img-src data:";
/** A cell with more characters than this may wrap. */
const LONG_CELL = 40;

const DRAW = `const chartConfig = ${chartConfig};
const figures = JSON.parse(document.getElementById("figures").textContent);
document.querySelectorAll("canvas").forEach((canvas, i) => {
  const { fontFamily } = getComputedStyle(canvas);
  new Chart(canvas, chartConfig(figures[i], fontFamily, canvas.parentNode.clientWidth));
});`;

const each = <T>(items: readonly T[], render: (item: T, index: number) => string) =>
  items.map(render).join("\n");
const classOf = (status: Status) => status.replaceAll(" ", "-");

/** A claim or a target, as the page lists it. */
interface Ruling {
  claim: string;
  status: Status;
  /** What the badge says. */
  word: string;
  evidence: string[];
}

function rulings(title: string, items: readonly Ruling[]): string {
  const list = each(items, ({ claim, status, word, evidence }) => {
    const lines = each(evidence, (line) => `<small>${escapeMarkup(line)}</small>`);
    const parts = `<b>${word}</b><span>${escapeMarkup(claim)}</span><div>${lines}</div>`;
    return `<li class="${classOf(status)}">${parts}</li>`;
  });
  return list && `<h3>${escapeMarkup(title)}</h3>\n<ul class="claims">\n${list}\n</ul>`;
}

function caseVerdicts(record: RunRecord): string {
  const items = groupByClaim(record.verdicts).map(({ claim, status, verdicts }) => (
    { claim, status, word: status, evidence: verdicts.map(describeVerdict) }
  ));
  return rulings(caseTitle(record), items);
}

function verdictSection({ records, targets, warnings }: Report): string {
  const verdicts = records.flatMap(({ verdicts }) => verdicts);
  const speeds = targets.map(({ measure, value, bound, target, status }): Ruling => ({
    claim: measure,
    status: status === "met" ? "pass" : "fail",
    word: status,
    evidence: [`${threeDigits(value)}; expected ${bound} ${target}`],
  }));
  const met = speeds.filter(({ status }) => status === "pass").length;
  const tally = (items: readonly { status: Status }[], text: string) =>
    `<p class="tally ${classOf(overallStatus(items))}">${text}.</p>`;
  const fails = ({ verdicts }: RunRecord) => Number(overallStatus(verdicts) === "fail");
  return `<section id="verdicts">
<h2>Verdicts</h2>
${verdicts.length > 0 || speeds.length === 0 ? tally(verdicts, tallyClaims(records)) : ""}
${speeds.length > 0 ? tally(speeds, `Benchmark targets: ${met} of ${speeds.length} met`) : ""}
${each(warnings, (warning) => `<p class="warning">${escapeMarkup(warning)}</p>`)}
${each(records.toSorted((a, b) => fails(b) - fails(a)), caseVerdicts)}
${rulings("Benchmark targets", speeds)}
</section>`;
}

/** Columns of words are set left, and the paper's columns, which come last, are shaded. */
function table({ title, header, rows }: DisplayTable, sectionTitle: string): string {
  const firstOfPaper = header.findIndex((name) => name.startsWith("paper "));
  const isWords = header.map((_, k) => rows.some((row) => /^\p{L}/u.test(row[k])));
  const line = (tag: string, cells: string[]) => {
    const tagged = cells.map((text, k) => {
      const classes = [
        isWords[k] && "words",
        text.length > LONG_CELL && "long",
        firstOfPaper >= 0 && k >= firstOfPaper && "paper",
      ].filter(Boolean).join(" ");
      return `<${tag}${classes && ` class="${classes}"`}>${escapeMarkup(text)}</${tag}>`;
    });
    return `<tr>${tagged.join("")}</tr>`;
  };
  const heading = title === sectionTitle ? "" : `<h3>${escapeMarkup(title)}</h3>`;
  return `<div class="table">${heading}<div><table aria-label="${escapeMarkup(title)}">
<thead>${line("th", header)}</thead>
<tbody>\n${each(rows, (row) => line("td", row))}\n</tbody>
</table></div></div>`;
}

function figure({ title, caption, square }: Figure): string {
  return `<figure><div class="chart${square ? " square" : ""}">
<canvas role="img" aria-label="${escapeMarkup(title)}"></canvas>
</div><figcaption>${escapeMarkup(caption)}</figcaption></figure>`;
}

function section({ title, paragraphs, tables, figures }: Section, index: number): string {
  return `<section id="section-${index + 1}">
<h2>${escapeMarkup(title)}</h2>
${each(paragraphs, (text) => `<p>${escapeMarkup(text)}</p>`)}
${each(tables, (one) => table(one, title))}
${figures.length > 0 ? `<div class="figures">\n${each(figures, figure)}\n</div>` : ""}
</section>`;
}

/** `library` is the source of chart.js, as a script that defines the global `Chart`. */
export function reportHtml(report: Report, library: string): string {
  const { sections } = report;
  const figures = sections.flatMap(({ figures }) => figures);
  // Without a "<", no text can end the script element or open a comment in it.
  const data = JSON.stringify(figures).replaceAll("<", "\\u003c");
  return `<!doctype html>
<!-- ${STAMP}. -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>tetwave report</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<header>
<h1>tetwave report</h1>
<p>Maxwell's equations in time, with Egger and Radu's mass-lumped elements on tetrahedra.</p>
<nav>
${each(sections, ({ title }, i) => `<a href="#section-${i + 1}">${escapeMarkup(title)}</a>`)}
</nav>
<noscript><p class="warning">The charts need JavaScript.</p></noscript>
</header>
<main>
${verdictSection(report)}
${each(sections, section)}
</main>
<script type="application/json" id="figures">${data}</script>
<script>${library}</script>
<script>${DRAW}</script>
</body>
</html>
`;
}
