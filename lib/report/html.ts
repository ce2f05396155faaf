/** The report as one page that needs no other file. */
import { counted } from "../base/counted.ts";
import type { DisplayTable } from "../base/display.ts";
import { escapeMarkup } from "../formats/xml.ts";
import type { Figure } from "../results/figure.ts";
import { isFolded } from "../results/presentation.ts";
import { chartConfig } from "./chart_config.ts";
import type { Report, Section } from "./content.ts";
import { each, factList, pageHtml } from "./page.ts";
import { tallyHtml, targetsHtml, verdictSection } from "./verdict_html.ts";
import { viewHtml, type ViewKit } from "./view/markup.ts";
import { VIEW_STYLE } from "./view/style.ts";

/** A cell with more characters than this may wrap. */
const LONG_CELL = 40;
const NO_VIEWS: ViewKit = { views: [], stills: new Map(), scripts: "" };

const DRAW = `const chartConfig = ${chartConfig};
const figures = JSON.parse(document.getElementById("figures").textContent);
document.querySelectorAll(".chart canvas").forEach((canvas, i) => {
  const { fontFamily } = getComputedStyle(canvas);
  new Chart(canvas, chartConfig(figures[i], fontFamily, canvas.parentNode.clientWidth));
});
// A chart needs its width to be drawn, so the folds close only now.
for (const fold of document.querySelectorAll("details.folded")) fold.open = false;
for (const box of document.querySelectorAll(".table > div")) {
  const mark = () => {
    const hidden = box.scrollWidth - box.clientWidth;
    box.parentNode.classList.toggle("wide", hidden > 1);
    box.classList.toggle("more", hidden - box.scrollLeft > 1);
  };
  mark();
  box.addEventListener("scroll", mark);
  addEventListener("resize", mark);
}`;

const paragraphs = (texts: readonly string[] = [], kind?: string) =>
  each(texts, (text) => `<p${kind ? ` class="${kind}"` : ""}>${escapeMarkup(text)}</p>`);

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
  return `<div class="table">${heading}<small>Scroll sideways for more columns →</small>
<div tabindex="0"><table aria-label="${escapeMarkup(title)}">
<thead>${line("th", header)}</thead>
<tbody>\n${each(rows, (row) => line("td", row))}\n</tbody>
</table></div></div>`;
}

function figure({ title, caption, square }: Figure): string {
  return `<figure><div class="chart${square ? " square" : ""}">
<canvas role="img" aria-label="${escapeMarkup(title)}"></canvas>
</div><figcaption>${escapeMarkup(caption)}</figcaption></figure>`;
}

function chartsHtml(figures: Figure[]): string {
  return figures.length > 0 ? `<div class="figures">\n${each(figures, figure)}\n</div>` : "";
}

function foldHtml(figures: Figure[]): string {
  const summary = `<summary>${counted(figures.length, "more chart")}</summary>`;
  return figures.length > 0
    ? `<details class="folded" open>${summary}\n${chartsHtml(figures)}</details>`
    : "";
}

/** The figures in front and those behind the fold, which is the order of their canvases. */
const partedFigures = ({ figures }: Section) => [
  figures.filter((one) => !isFolded(one)),
  figures.filter(isFolded),
];

/** A section with an answer goes from that to the details: pictures, tables, and the set-up. */
function sectionBody(section: Section, kit: ViewKit): string {
  const { title, answer = [], facts = [], views = [], targets = [] } = section;
  const words = paragraphs(section.paragraphs, answer.length > 0 ? "aside" : undefined) +
    paragraphs(section.warnings, "warning");
  const tables = each(section.tables, (one) => table(one, title));
  const [front, behind] = partedFigures(section);
  const charts = chartsHtml(front) + foldHtml(behind);
  const parts = answer.length === 0
    ? [words, factList(facts), targetsHtml(targets), tables, charts]
    : [
      `<div class="answer">${paragraphs(answer)}</div>`,
      words,
      each(views, (view) => viewHtml(view, kit)),
      charts,
      tables,
      facts.length > 0 ? `<h3>The set-up</h3>\n${factList(facts)}` : "",
    ];
  return parts.join("\n");
}

/** `library` is the source of chart.js, as a script that defines the global `Chart`. */
export function reportHtml(report: Report, library: string, kit = NO_VIEWS): string {
  const { sections, records, title = "tetwave report", verdictsAt = 0 } = report;
  const figures = sections.flatMap(partedFigures).flat();
  // Without a "<", no text can end the script element or open a comment in it.
  const data = JSON.stringify(figures).replaceAll("<", "\\u003c");
  const blocks = sections.map((section, i) => {
    const isPagesOwn = i === 0 && section.title === report.title;
    const heading = isPagesOwn ? "" : `<h2>${escapeMarkup(section.title)}</h2>`;
    return `<section id="section-${i + 1}">\n${heading}\n${sectionBody(section, kit)}\n</section>`;
  });
  const links = sections.map(({ title }, i) =>
    `<a href="#section-${i + 1}">${escapeMarkup(title)}</a>`
  );
  const body = `<header>
<h1>${escapeMarkup(title)}</h1>
<p>Maxwell's equations in time on tetrahedra, solved by tetwave with Egger and Radu's elements.</p>
${sections.length > 2 ? `<nav>\n${links.join("\n")}\n</nav>` : ""}
<noscript><p class="warning">The charts need JavaScript.</p></noscript>
</header>
<main>
${paragraphs(report.warnings, "warning")}
${tallyHtml(records)}
${blocks.toSpliced(verdictsAt, 0, verdictSection(records)).join("\n")}
</main>
<script type="application/json" id="figures">${data}</script>
<script>${library}</script>
<script>${DRAW}</script>
${kit.scripts}`;
  return pageHtml(title, body, VIEW_STYLE);
}
