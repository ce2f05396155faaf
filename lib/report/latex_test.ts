import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { scratchFolder } from "../../testing/command.ts";
import { findProgram, hostileText } from "../../testing/report.ts";
import { latexTables } from "./latex.ts";

const tableOf = (text) => ({ title: text, header: [text, "b"], rows: [[text, text], [text, "b"]] });
/** The commands that print one character and do nothing else. */
const SYMBOL =
  /\\[#$%&_{}]|\\text[a-z]+\{\}|\\texttt\{\\char34\}|\$\\(surd|gamma|lambda)\$|\{[[\]*]?\}/g;

Deno.test("users' text adds no command, cell, row or comment to the LaTeX", () => {
  const syntax = (text) =>
    latexTables([tableOf(`a${text}`)]).replace(SYMBOL, "").match(/\\\w*|[{}$&#^~%_\n[\]*]/g);
  const property = fc.property(hostileText, (text) => assertEquals(syntax(text), syntax("")));
  fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("numbers are set as powers of ten, and LaTeX numbers the table itself", () => {
  const latex = latexTables([
    { title: "Table 3. A: EJ1*", header: ["l2", "eoc"], rows: [["1.250e-3", "-"]] },
  ]);
  assertStringIncludes(latex, "\\caption{A: EJ1{*} (the paper's Table 3)}");
  assertStringIncludes(latex, "$1.250 \\cdot 10^{-3}$ & -- \\\\");
});

const pdflatex = findProgram("pdflatex");

Deno.test("pdflatex sets tables that hold any ASCII text", { ignore: !pdflatex }, async () => {
  await using scratch = await scratchFolder();
  const ascii = String.fromCharCode(...Array(128).keys());
  const texts = [ascii, "[1] *", "\\end{table}\n\n", "c = 1/(h √λmax), γ, 3 µs, V/m²"];
  await scratch.write("tables.tex", latexTables(texts.map(tableOf)));
  await scratch.write(
    "main.tex",
    String.raw`\documentclass{article}\usepackage{booktabs,graphicx}
      \begin{document}\input{tables}\end{document}`,
  );
  const args = ["-halt-on-error", "-interaction=nonstopmode", "main.tex"];
  const { stdout } = await new Deno.Command(pdflatex, { args, cwd: scratch.path() }).output();
  assertMatch(new TextDecoder().decode(stdout), /Output written on main.pdf/);
});
