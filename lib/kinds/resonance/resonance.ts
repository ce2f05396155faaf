/** The error of a lossless cavity's resonance against its exact frequency, and the error's order. */
import { formatCell, formatSize, rounded } from "../../base/display.ts";
import { RunError } from "../../base/errors.ts";
import { wholeDomain } from "../../fem/parts/whole.ts";
import { measuredSize } from "../../mesh/mesh.ts";
import type { System } from "../../fem/system.ts";
import { eigenvaluesBetween } from "../../solver/band_spectrum.ts";
import { expandElement } from "../../case/shared_schema.ts";
import type { CaseSource } from "../../case/source.ts";
import { type Row, tableOf } from "../../formats/csv.ts";
import { logAxis, sizeAxis } from "../../results/axes.ts";
import { caseTitle, type Presentation } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { checkElements, judgeRows } from "../expectations.ts";
import type { CaseKind, RunContext } from "../kind.ts";
import { spectralRuns } from "../level_run.ts";
import { planLevels } from "../levels.ts";
import { coarserRow, rowsWithOrders } from "../orders.ts";
import { abscissae, elementCurves } from "../study_figures.ts";
import { type ResonanceCase, resonanceSchema } from "../study_schema.ts";

const TABLE = "resonance";
const COLUMNS = [
  "element",
  "h",
  "dofs",
  "frequency",
  "error",
  "error_eoc",
  "modes",
  "level",
  "size",
];
/** What the eigenvalues cost in time steps. */
const COST = 1500;

/** Refuses what has no real eigenvalues, and what the backends cannot find them for. */
function checkCavity(spec: ResonanceCase, source: CaseSource): void {
  const mend = "Remove it, or find the resonance and its Q with a simulation.";
  for (const [key, { sigma }] of Object.entries(spec.materials)) {
    if (sigma === 0) continue;
    throw source.refuse(["materials", key, "sigma"], `a resonance case has no loss. ${mend}`);
  }
  for (const [key, condition] of Object.entries(spec.boundaries)) {
    if (condition !== "absorbing") continue;
    throw source.refuse(["boundaries", key], `a resonance case has no absorbing face. ${mend}`);
  }
  spec.elements.forEach((element, i) => {
    const { name, gamma } = expandElement(element);
    if (name === "EJ1" || name === "EJ1+" || gamma === 0) return;
    const reason = name === "N1" ? "needs a lumped mass" : "would find the spurious modes of EJ1*";
    throw source.refuse(["elements", i], `a resonance case ${reason}. Use "EJ1".`);
  });
}

/** The frequency of the mesh's modes that is farthest from the exact one, and how many there are. */
async function measureMode(spec: ResonanceCase, system: System, { engine }: RunContext) {
  const { frequency: exact, within } = spec;
  const eigenvalueAt = (ratio: number) => (2 * Math.PI * exact * ratio) ** 2;
  const errorOf = (frequency: number) => Math.abs(frequency / exact - 1);
  const low = eigenvalueAt(1 - within);
  const high = eigenvalueAt(1 + within);
  const { values, resolution } = await eigenvaluesBetween(engine, system, low, high);
  if (values.length === 0) {
    throw new RunError(
      `the mesh has no resonance within ${rounded(100 * within, 6)} % of ${exact}. ` +
        'Check "frequency" and "boundaries", refine the mesh, or raise "within".',
    );
  }
  const frequency = values.map((value) => Math.sqrt(value) / (2 * Math.PI))
    .reduce((worst, next) => errorOf(next) > errorOf(worst) ? next : worst);
  return {
    size: measuredSize(wholeDomain(system).mesh),
    frequency,
    error: errorOf(frequency),
    modes: values.length,
    // A frequency's relative error is half of its eigenvalue's.
    resolution: resolution / eigenvalueAt(1) / 2,
  };
}

function present(spec: ResonanceCase, record: RunRecord): Presentation {
  const series = elementCurves(spec, record.tables[0].rows, "size", "error");
  if (series.length === 0) return {};
  const figure = {
    name: `${record.name}-error`,
    title: caseTitle(record),
    caption:
      "The relative error of the frequency. Where the mesh splits the mode, it is the largest.",
    x: sizeAxis("measured mesh size h", abscissae(series), (size) => size.toPrecision(2)),
    y: logAxis("relative error", series),
    series,
  };
  return { figures: [figure] };
}

export const resonance: CaseKind<ResonanceCase> = {
  name: "resonance",
  schema: resonanceSchema,
  async plan(spec, source, options) {
    checkElements(spec, source);
    checkCavity(spec, source);
    const { levels, ...resolved } = await planLevels(spec, source, options);
    const runs = spectralRuns(spec.elements, levels, () => COST, measureMode.bind(null, spec));
    return { ...resolved, runs, files: [`${TABLE}.csv`] };
  },
  conclude(spec, results, precision) {
    const rows = rowsWithOrders(results, ["error"], "size");
    const isLimited = (row: Row, column: string) => {
      // Single precision cannot tell the copies of a mode apart.
      if (column === "modes") return precision === "f32";
      const sources = column === "error_eoc" ? [row, coarserRow(rows, row)!] : [row];
      return sources.some(({ error, resolution }) => Number(error) < Number(resolution));
    };
    return { tables: [tableOf(TABLE, COLUMNS, rows)], verdicts: judgeRows(spec, rows, isLimited) };
  },
  display(spec, record) {
    const byElement = Map.groupBy(record.tables[0].rows, (row) => String(row.element));
    return [...byElement].map(([element, rows]) => ({
      title: `${caseTitle(record)}: ${element}, against ${spec.frequency}`,
      header: ["h", "dofs", "modes", "frequency", "error", "eoc"],
      rows: rows.map((row) => [
        formatCell(row.h, formatSize),
        formatCell(row.dofs, String),
        formatCell(row.modes, String),
        formatCell(row.frequency, (frequency) => frequency.toPrecision(8)),
        formatCell(row.error, (error) => error.toExponential(2)),
        formatCell(row.error_eoc, (eoc) => eoc.toFixed(2)),
      ]),
    }));
  },
  present,
};
