/** What every page that tetwave writes has in common. */
import { escapeMarkup } from "../formats/xml.ts";
import type { Fact } from "../results/presentation.ts";
import { STAMP } from "./content.ts";
import { STYLE } from "./style.ts";

/** Nothing is fetched. The blobs are the modules of three.js, which the page unpacks itself. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; " +
  "img-src data:";

export function each<T>(items: readonly T[], render: (item: T, index: number) => string): string {
  return items.map(render).join("\n");
}

export function factList(facts: readonly Fact[]): string {
  const entries = each(facts, ({ name, lines }) => {
    const definitions = each(lines, (line) => `<dd>${escapeMarkup(line)}</dd>`);
    return `<div><dt>${escapeMarkup(name)}</dt>${definitions}</div>`;
  });
  return entries && `<dl class="facts">\n${entries}\n</dl>`;
}

/** `style` is the style sheet of what the body embeds, besides that of every page. */
export function pageHtml(title: string, body: string, style: string): string {
  return `<!doctype html>
<!-- ${STAMP}. -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}${style}</style>
</head>
<body>
${body}
</body>
</html>
`;
}
