/** The tables and verdicts that are drawn from the runs' results at chosen frequencies. */
import type { DisplayTable } from "../../../base/display.ts";
import { formatQuantity } from "../../../case/units.ts";
import type { Table } from "../../../formats/csv.ts";
import { caseTitle } from "../../../results/presentation.ts";
import type { RunRecord, RunResult } from "../../../results/record.ts";
import { judge } from "../../../results/verdict.ts";
import { thinned } from "../../../signal/spacing.ts";
import type { SimulationValues } from "../results.ts";
import type { SimulationCase } from "../schema.ts";
import { phasorSubject } from "./measures.ts";
import { isAboutPhasors } from "./schema.ts";
import { efficiencyOf, intensityIn, patternValues, type PhasorValues } from "./values.ts";

type Conclusion = Pick<RunRecord, "tables" | "verdicts">;

/** The terminal shows about so many frequencies of a sweep. */
const SHOWN_FREQUENCIES = 11;

/** Each run that has such results, with its driven port if the case has ports. */
export function phasorRuns(
  results: readonly RunResult[],
): (PhasorValues & { port: number | null; si: boolean })[] {
  return results.flatMap(({ values }) => {
    const { phasors, port, units } = values as SimulationValues;
    return phasors ? [{ ...phasors, port: port?.driven ?? null, si: units !== null }] : [];
  });
}

export function phasorTableFiles({ far_field, phasors }: SimulationCase): string[] {
  return [
    ...far_field ? ["far_field.csv", "radiation.csv"] : [],
    ...phasors?.power.length ? ["power.csv"] : [],
  ];
}

function tableOf(name: string, rows: Table["rows"]): Table[] {
  return rows.length > 0 ? [{ name, columns: Object.keys(rows[0]), rows }] : [];
}

function farFieldRows(results: readonly RunResult[]) {
  return phasorRuns(results).flatMap(({ far, port }) =>
    far?.patterns.flatMap((pattern) =>
      far.theta.flatMap((theta) => far.phi.map((phi) => ({ theta, phi }))).map((angles, k) => ({
        frequency: pattern.frequency,
        ...angles,
        ...patternValues(pattern, intensityIn(pattern, k)),
        e_theta_real: pattern.field[4 * k],
        e_theta_imag: pattern.field[4 * k + 1],
        e_phi_real: pattern.field[4 * k + 2],
        e_phi_imag: pattern.field[4 * k + 3],
        port,
      }))
    ) ?? []
  );
}

function radiationRows(results: readonly RunResult[]) {
  return phasorRuns(results).flatMap(({ far, port }) =>
    far?.patterns.map((pattern) => ({
      frequency: pattern.frequency,
      theta: pattern.peak.theta,
      phi: pattern.peak.phi,
      ...patternValues(pattern, pattern.peak.intensity),
      efficiency: efficiencyOf(pattern),
      radiated_power: pattern.radiated,
      flux: pattern.flux,
      accepted_power: pattern.accepted,
      error: pattern.error,
      port,
    })) ?? []
  );
}

function powerRows(results: readonly RunResult[]) {
  return phasorRuns(results).flatMap(({ near, port }) =>
    near?.frequencies.flatMap((frequency, k) =>
      near.surfaces.map(({ group, power }) => ({ frequency, group, power: power[k], port }))
    ) ?? []
  );
}

/** Adds these results to what `concludeRest` makes of the case without its expectations about them. */
export function concludeWithPhasors(
  spec: SimulationCase,
  results: readonly RunResult[],
  concludeRest: (rest: SimulationCase) => Conclusion,
): Conclusion {
  const rest = concludeRest({
    ...spec,
    expect: spec.expect.filter(({ of }) => !isAboutPhasors(of)),
  });
  const own = spec.expect.filter(({ of }) => isAboutPhasors(of)).map((expectation, i) =>
    judge(
      { ...expectation, subject: phasorSubject(expectation) },
      phasorRuns(results).flatMap(({ measured }) => measured[i]),
    )
  );
  return {
    tables: [
      ...rest.tables,
      ...tableOf("far_field", farFieldRows(results)),
      ...tableOf("radiation", radiationRows(results)),
      ...tableOf("power", powerRows(results)),
    ],
    verdicts: spec.expect.map(({ of }) => (isAboutPhasors(of) ? own : rest.verdicts).shift()!),
  };
}

/** Leaves out the columns that hold nothing. */
function displayOf(title: string, rows: Record<string, string | undefined>[]): DisplayTable {
  const header = Object.keys(rows[0]).filter((key) => rows.some((row) => row[key] !== undefined));
  return { title, header, rows: rows.map((row) => header.map((key) => row[key] ?? "-")) };
}

const someOf = (count: number) =>
  count > SHOWN_FREQUENCIES ? `, at ${SHOWN_FREQUENCIES} of ${count} frequencies` : "";

export function displayPhasors(record: RunRecord): DisplayTable[] {
  return phasorRuns(record.runs).flatMap(({ near, far, port, si }) => {
    const titled = (what: string) =>
      `${caseTitle(record)}: ${what}${port ? ` of port ${port}` : ""}`;
    const shown = (frequency: number) => formatQuantity(frequency, "frequency", si, 5);
    const inUnit = (name: string, unit: string) => si ? `${name} (${unit})` : name;
    const tables = [];
    if (near) {
      const time = (t: number) => formatQuantity(t, "time", si);
      const what = near.window ? `ringing from ${near.window.map(time).join(" to ")}` : "phasors";
      const rows = thinned([...near.frequencies.keys()], SHOWN_FREQUENCIES).map((k) => ({
        frequency: shown(near.frequencies[k]),
        ...Object.fromEntries(
          near.surfaces.map((
            { group, power },
          ) => [inUnit(`power through ${group}`, "W"), power[k].toPrecision(5)]),
        ),
        "error from stopping": near.errors?.[k].toExponential(1),
      }));
      tables.push(displayOf(titled(what) + someOf(near.frequencies.length), rows));
    }
    if (far) {
      const rows = thinned(far.patterns, SHOWN_FREQUENCIES).map((pattern) => {
        const { directivity, gain, rcs } = patternValues(pattern, pattern.peak.intensity);
        const decibels = (value: number | null) =>
          value ? (10 * Math.log10(value)).toFixed(2) : undefined;
        return {
          frequency: shown(pattern.frequency),
          "peak at θ, φ": `${pattern.peak.theta}°, ${pattern.peak.phi}°`,
          "directivity (dBi)": decibels(directivity),
          "gain (dBi)": decibels(gain),
          [inUnit("RCS", "m²")]: rcs?.toPrecision(5),
          efficiency: efficiencyOf(pattern)?.toFixed(4),
          [inUnit("radiated", "W")]: pattern.radiated.toPrecision(5),
          "over the flux": (pattern.radiated / pattern.flux).toFixed(4),
          "error from stopping": pattern.error.toExponential(1),
        };
      });
      const mirrors = far.mirrors.length > 0 ? `, mirrored in ${far.mirrors.join(", ")}` : "";
      tables.push(displayOf(titled("far field") + someOf(far.patterns.length) + mirrors, rows));
    }
    return tables;
  });
}
