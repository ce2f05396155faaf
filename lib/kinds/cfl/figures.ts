import { sizeAxis } from "../../results/axes.ts";
import type { Figure } from "../../results/figure.ts";
import { caseTitle, type Presentation } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { compareWithPaper } from "../paper_comparison.ts";
import { abscissae, elementCurves, paperCaption } from "../study_figures.ts";
import type { CflCase } from "../study_schema.ts";

export function presentCfl(spec: CflCase, record: RunRecord): Presentation {
  const { rows } = record.tables[0];
  const series = elementCurves(spec, rows, "h", "c");
  const paper = compareWithPaper(spec, rows, { c: "CFL constants" });
  if (series.length === 0) return { paper };
  const figure: Figure = {
    name: `${record.name}-c`,
    title: caseTitle(record),
    caption: "Leapfrog is stable for steps below 2ch, so larger is better." + paperCaption(series),
    x: sizeAxis("nominal mesh size h", abscissae(series)),
    y: { label: "c = 1/(h √λmax)" },
    series,
  };
  return { figures: [figure], paper };
}
