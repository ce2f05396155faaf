/** The tables that a reader is shown: the ports, S at some frequencies, and the checks of S. */
import type { DisplayTable } from "../../../../base/display.ts";
import { displayOf, shownOf } from "../../core/results.ts";
import { percent, showError } from "../../core/wording.ts";
import {
  describePort,
  errorOfPort,
  errorsOfS,
  shiftAt,
  showScattering,
  showShift,
  showSpan,
} from "./digits.ts";
import {
  decibels,
  entriesOf,
  type Entry,
  largestOf,
  meshErrorsOfS,
  networkOf,
  type NetworkResult,
  type OfPorts,
} from "./network.ts";

/** A short table gains rows for so many dips and peaks, if they stand out by so many decibels. */
const MOST_TURNS = 6;
const LEAST_PROMINENCE = 1;
/** Ripples below this level are no features of a device. */
const FLOOR_DB = -50;
/** More entries have their phases in a table of their own. */
const MOST_BESIDE_PHASES = 2;

function portsTable(result: OfPorts, { ports }: NetworkResult): DisplayTable {
  const { title, show, runs } = result;
  const rows = ports.map((port, i) => {
    const run = runs.find((values) => values.port.driven === i + 1);
    const doubt = errorOfPort(result, i) ?? 0;
    const ends = [port.impedances[0], port.impedances.at(-1)!];
    const impedance = showSpan(ends, doubt) + show.unit("Ω") +
      (doubt ? ` ± ${percent(doubt)}` : "");
    const ofMesh = run?.mesh_error?.s && largestOf(run.mesh_error.s);
    const error = run &&
      `${run.port.error.toExponential(1)}${run.port.settled ? "" : ", not converged"}`;
    const stepping = run
      ? [String(run.steps), show.time(run.steps * run.step, 4), error!, showError(ofMesh)]
      : ["-", "-", "-", "-"];
    return [String(i + 1), describePort(result, i), impedance, ...stepping];
  });
  const header = [
    "port",
    "kind",
    "impedance",
    "steps",
    "end",
    "error of S from stopping",
    "from the mesh",
  ];
  return { title: `${title}: ports`, header, rows };
}

function checksTable({ title, spec }: OfPorts, network: NetworkResult): DisplayTable {
  const { asymmetry, power: [least, most], mismatch, driven, ports } = network;
  const rows = [
    [
      "from reciprocal: the largest |Sij − Sji|",
      asymmetry?.toExponential(1) ?? "needs two driven ports",
    ],
    ["from passive: the most power gained", Math.max(0, most - 1).toExponential(1)],
  ];
  const isOpen = network.enclosure
    ? network.enclosure === "open"
    : "pml" in spec || Object.values(spec.boundaries).includes("absorbing");
  if (!isOpen) {
    rows.push(["from lossless: the most power lost", Math.max(0, 1 - least).toExponential(1)]);
  }
  if (driven.length < ports.length) {
    rows.push(["from matched: the echo of the ports not driven", mismatch.toExponential(1)]);
  }
  return { title: `${title}: checks of S`, header: ["distance", "value"], rows };
}

/** Each dip and peak, with the lesser of its heights over the turns or the ends beside it. */
function turnsOf({ values }: Entry): { k: number; prominence: number }[] {
  const levels = values.map(decibels);
  const turns = [...levels.keys()]
    .filter((k) => !((levels[k] - levels[k - 1]) * (levels[k + 1] - levels[k]) > 0));
  const heights = turns.map((k) => Math.max(FLOOR_DB, levels[k]));
  const stepAt = (i: number) => Math.abs(heights[i + 1] - heights[i]);
  return turns.slice(1, -1).map((k, i) => ({ k, prominence: Math.min(stepAt(i), stepAt(i + 1)) }));
}

/** The indices of some evenly spread frequencies, and of the entries' chief dips and peaks. */
function shownRows(entries: Entry[]): number[] {
  const turns = entries.flatMap(turnsOf).filter(({ prominence }) => prominence >= LEAST_PROMINENCE)
    .sort((a, b) => b.prominence - a.prominence);
  const chief = [...new Set(turns.map(({ k }) => k))].slice(0, MOST_TURNS);
  return [...new Set([...shownOf(entries[0].values).shown, ...chief])].sort((a, b) => a - b);
}

function valueTables(result: OfPorts, network: NetworkResult): DisplayTable[] {
  const { title, show, runs } = result;
  const { frequencies, ports } = network;
  const errors = errorsOfS(result);
  const isMeasured = meshErrorsOfS(runs) !== undefined;
  // Without the number of rows, so that a sweep's tables have one title and are joined.
  const some = shownOf(frequencies).some &&
    `, at some of ${frequencies.length} frequencies, with the dips and peaks`;
  const groups = Map.groupBy(entriesOf(network), ({ from }) => ports.length > 2 && from);
  return [...groups.values()].flatMap((entries) => {
    const rows = shownRows(entries).map((k) => {
      const cells = (part: "level" | "phase", unit: string) =>
        Object.fromEntries(entries.map((
          { name, values },
        ) => [`${name} (${unit})`, showScattering(values[k], errors[k])[part]]));
      const frequency = show.frequency(frequencies[k], 5);
      const error = isMeasured ? "estimated error" : "error, without the mesh's";
      const shift = isMeasured ? showShift(shiftAt(result, frequencies[k])) : undefined;
      return {
        levels: { frequency, ...cells("level", "dB"), [error]: showError(errors[k]) },
        phases: { frequency, ...cells("phase", "°"), "features may shift": shift },
      };
    });
    const heading = `${title}: S-parameters${some}`;
    if (entries.length <= MOST_BESIDE_PHASES) {
      return displayOf(heading, rows.map(({ levels, phases }) => ({ ...levels, ...phases })));
    }
    return [
      displayOf(heading, rows.map(({ levels }) => levels)),
      displayOf(`${title}: their phases`, rows.map(({ phases }) => phases)),
    ];
  });
}

export function displayNetwork(result: OfPorts): DisplayTable[] {
  const network = networkOf(result.runs);
  return [
    portsTable(result, network),
    ...valueTables(result, network),
    checksTable(result, network),
  ];
}
