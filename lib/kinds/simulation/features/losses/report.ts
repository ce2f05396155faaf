/** The power budget as it is stored, and its file, table and figure. */
import { thinned } from "../../../../signal/spacing.ts";
import type { Report } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import { type Outcome, overFrequencies, tableOf } from "../../core/results.ts";
import { headingOf, ofPort } from "../phasors/results.ts";
import type { PortsValues } from "../ports/network.ts";

/** In the case's units. */
export type Budget = {
  frequencies: number[];
  /** The powers are those of so many copies of the mesh: itself and its mirror images. */
  copies: number;
  source: "port" | "currents" | "plane_wave";
  /** [frequencies] What the source gives. The sinks, of which the last is the remainder, share it. */
  supplied: number[];
  /** `power` is [frequencies]. */
  sinks: { name: string; power: number[] }[];
};

/** Results of earlier releases have no budget. */
export type LossValues = Partial<PortsValues> & { losses?: Budget };

const MOST_COLUMNS = 6;
const SUPPLIED: Record<Budget["source"], string> = {
  port: "incident",
  currents: "given by the currents",
  plane_wave: "taken from the wave",
};

/** [frequencies] NaN where the source gives nothing. */
export function sharesOf({ supplied }: Budget, power: number[]): number[] {
  return power.map((value, k) => supplied[k] > 0 ? value / supplied[k] : NaN);
}

function budgetsOf({ runs }: Outcome<CoreCase, LossValues>) {
  return runs.flatMap(({ losses, port }) =>
    losses ? { budget: losses, port: port?.driven ?? null } : []
  );
}

/** A share that rounds to zero has no sign. */
const showShare = (share: number) =>
  Number.isNaN(share) ? "-" : `${(Math.round(1e4 * share) / 100 + 0).toFixed(2)} %`;

export const lossReport: Report<CoreCase, LossValues> = {
  tables(outcome) {
    const rows = budgetsOf(outcome).flatMap(({ budget: { frequencies, sinks }, port }) =>
      frequencies.flatMap((frequency, k) =>
        sinks.map(({ name, power }) => ({ frequency, port, sink: name, power: power[k] }))
      )
    );
    return tableOf("losses", rows);
  },
  display: (result) =>
    budgetsOf(result).map(({ budget, port }) => {
      const { frequencies, copies, source, supplied, sinks } = budget;
      const { title, show } = result;
      const shown = thinned([...frequencies.keys()], MOST_COLUMNS);
      const some = shown.length < frequencies.length
        ? `, at ${shown.length} of ${frequencies.length} frequencies`
        : "";
      const whose = copies > 1 ? ", with the mirror images" : "";
      const rows = sinks.map(({ name, power }) => {
        const shares = sharesOf(budget, power);
        return [name, ...shown.map((k) => showShare(shares[k]))];
      });
      const whole = shown.map((k) => supplied[k].toPrecision(5));
      return {
        title: `${title}: power budget${ofPort(port)}${some}${whose}`,
        header: ["sink", ...shown.map((k) => show.frequency(frequencies[k], 5))],
        rows: [...rows, [show.label(SUPPLIED[source], "W"), ...whole]],
      };
    }),
  present(result) {
    const figures = budgetsOf(result).flatMap(({ budget, port }) => {
      const { frequencies, source, supplied, sinks } = budget;
      if (frequencies.length < 2 || !supplied.every((power) => power > 0)) return [];
      const { name, title } = headingOf(result, port);
      const { label, curve } = overFrequencies(frequencies, result.si);
      return [{
        name: `${name}-losses`,
        title: `${title}: power budget`,
        caption: `Each sink's share of the power that is ${SUPPLIED[source]}.`,
        x: { label },
        y: { label: "share (%)" },
        series: sinks.map(({ name, power }, i) =>
          curve(name, i, sharesOf(budget, power).map((share) => 100 * share))
        ),
      }];
    });
    return { figures };
  },
};
