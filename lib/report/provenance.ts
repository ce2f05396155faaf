/** Where, when and with what program each result was computed. */
import { counted } from "../base/counted.ts";
import { remembered } from "../base/remembered.ts";
import type { BenchRecord, Measurement } from "../results/bench_record.ts";
import { formatDuration } from "../base/display.ts";
import type { RunRecord } from "../results/record.ts";
import type { Section } from "./content.ts";

const HASH_SHOWN = 10;

const formatStart = (started: string) => started.replace(/T(\d\d:\d\d).*Z$/, " $1");

function describeHardware({ cpu, cores, memory, os, arch }: RunRecord["machine"]): string {
  const gibibytes = memory && `${Math.round(memory / 2 ** 30)} GiB`;
  return [cpu, counted(cores, "core"), gibibytes, `${os} on ${arch}`].filter(Boolean).join(", ");
}

function describeBackend({ backend: { name, device, software, threads }, precision }: RunRecord) {
  if (name === "cpu") return `CPU, ${counted(threads, "thread")}, ${precision}`;
  return `${name.toUpperCase()}, ${device}${software ? " (a software adapter)" : ""}, ${precision}`;
}

function benchBackends({ timings }: BenchRecord): string {
  const adapters = timings.filter(({ backend }) => backend === "gpu")
    .map(({ device, software }) => `GPU, ${device}${software ? " (a software adapter)" : ""}`);
  return ["CPU", ...new Set(adapters)].join("; ");
}

export function provenanceSection(
  records: readonly RunRecord[],
  bench?: BenchRecord,
  others: Record<string, Measurement | undefined> = {},
): Section {
  const setUps = new Map<string, string[]>();
  /** The number of a machine and program, which is listed when first met. */
  const numberSetUp = ({ version, commit, code, deno, machine }: RunRecord | Measurement) => {
    const hashes = [commit ?? "-", code].map((hash) => hash.slice(0, HASH_SHOWN));
    const row = [describeHardware(machine), version, ...hashes, deno];
    return remembered(setUps, String(row), () => [String(setUps.size + 1), ...row])[0];
  };
  const rows = records.map((record) => {
    const { name, timings, shards = [record] } = record;
    const numbers = new Set(shards.map(({ machine }) => numberSetUp({ ...record, machine })));
    const when = [formatStart(timings.started), formatDuration(timings.seconds)];
    return [name, [...numbers].join(", "), describeBackend(record), ...when];
  });
  const addMeasurement = (name: string, measurement: Measurement, backends: string) => {
    const when = [formatStart(measurement.started), formatDuration(measurement.seconds)];
    rows.push([name, numberSetUp(measurement), backends, ...when]);
  };
  if (bench) addMeasurement("benchmark", bench, benchBackends(bench));
  for (const [name, other] of Object.entries(others)) if (other) addMeasurement(name, other, "CPU");
  return {
    title: "Where it was run",
    paragraphs: [],
    tables: [
      {
        title: "Set-ups",
        header: ["set-up", "machine", "tetwave", "commit", "source hash", "Deno"],
        rows: [...setUps.values()],
      },
      { title: "Runs", header: ["result", "set-up", "backend", "started (UTC)", "time"], rows },
    ],
    figures: [],
  };
}
