import type { DisplayTable } from "../base/display.ts";
import { STAMP } from "./content.ts";

/** What TeX would act on or print as something else, and the symbols of our own headings. */
const REPLACEMENTS: Record<string, string> = {
  ...Object.fromEntries([..."#$%&_{}"].map((c) => [c, `\\${c}`])),
  // After the end of a row, these would be read as its options.
  ...Object.fromEntries([..."[]*"].map((c) => [c, `{${c}}`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "`": "\\textasciigrave{}",
  '"': "\\texttt{\\char34}",
  "√": "$\\surd$",
  "γ": "$\\gamma$",
  "ε": "$\\varepsilon$",
  "λ": "$\\lambda$",
  "μ": "$\\mu$",
  "σ": "$\\sigma$",
  "τ": "$\\tau$",
  "ω": "$\\omega$",
};

/** Keeps text from being read as LaTeX. */
function escapeLatex(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").replace(/./gu, (c) => REPLACEMENTS[c] ?? c)
    .replace(/([-',])(?=\1)/g, "$1{}");
}

function cell(text: string): string {
  const [, mantissa, exponent] = text.match(/^(-?\d+(?:\.\d+)?)e([-+]\d+)$/) ?? [];
  if (mantissa) return `$${mantissa} \\cdot 10^{${Number(exponent)}}$`;
  return text === "-" ? "--" : escapeLatex(text);
}

function latexTable({ title, header, rows }: DisplayTable): string {
  const line = (cells: string[]) => `      ${cells.map(cell).join(" & ")} \\\\`;
  // LaTeX gives the table a number of its own.
  const caption = title.replace(/^(Table \d+)\. (.*)/s, "$2 (the paper's $1)");
  return String.raw`\begin{table}[htbp]
  \centering
  \caption{${escapeLatex(caption)}}
  \smallskip
  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
    \begin{tabular}{${"r".repeat(header.length)}}
      \toprule
${line(header)}
      \midrule
${rows.map(line).join("\n")}
      \bottomrule
    \end{tabular}}
\end{table}
`;
}

/** A file for `\input`. */
export function latexTables(tables: readonly DisplayTable[]): string {
  const head = `% ${STAMP}. It needs \\usepackage{booktabs,graphicx}.\n`;
  return [head, ...tables.map(latexTable)].join("\n");
}
