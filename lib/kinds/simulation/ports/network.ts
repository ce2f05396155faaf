/** What a case with ports asks for, and the pulse and the times that follow from it. */
import type { Scales } from "../../../case/units.ts";
import type { Domain } from "../../../fem/domain.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { crossingTime, edgeCrossingTimes } from "../../../physics/media/refraction.ts";
import { choosePulse, type PortPulse } from "../../../physics/ports/port_pulse.ts";
import type { Excitation } from "../advice/excitations.ts";
import { placed, rounded, showFrequency, showTime } from "../advice/wording.ts";
import type { CaseReader, Range } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import type { ReadPort } from "./port_kind.ts";
import { readPorts } from "./read_ports.ts";
import { readSMeasures, type SMeasure } from "./s_measures.ts";

export interface Network {
  ports: ReadPort[];
  /** The ports that have a run, counted from 0. */
  driven: number[];
  /** Ascending, in the case's units. */
  frequencies: number[];
  tolerance: number;
  /** In the solver's units, as `top` is. */
  pulse: PortPulse;
  /** The highest frequency that the pulse is made for. */
  top: number;
  /** In the case's units: a guess at a run's length, and where one without `time.end` gives up. */
  usualEnd: number;
  lastEnd: number;
  /** In the case's units. */
  longestStep: number;
  /** One for each expectation that is about S. */
  measures: SMeasure[];
  warnings: string[];
}

const USUAL_TOLERANCE = 1e-4;
/** The pulse is made for no longer a wavelength than so many times the mesh's size. */
const LONGEST_WAVELENGTH = 20;
/** A run gives up after so many times the pulse's duration, or the time to cross the mesh. */
const PATIENCE = 500;

/**
 * The most that ωτ is at the highest frequency. Centred differences take (ωτ)²/8 from every
 * conductance, so a load or a port that is not driven reflects (ωτ)²/16, which is then 4e-4.
 */
const MOST_PHASE = 0.08;
/** With fewer mean edges in a wavelength, no wave travels on the mesh as it should. */
const LEAST_EDGES = 1.25;
const AMPLE_EDGES = 3;
const LEAST_STEPS_PER_PERIOD = 8;

/** Why each of these keys makes no sense beside ports. */
const NOT_BESIDE_PORTS = {
  sources: "a source would be counted as the device's answer to each port, and falsify S",
  initial: "an initial field would be counted as the device's answer to each port, and falsify S",
  resonances: "a run with ports stops as soon as S is known, which is too early for resonances",
};

/** Refuses the keys that need ports in a case without any, and the other way round. */
export function checkPortKeys(spec: SimulationCase, { source }: CaseReader): void {
  if (!spec.ports) {
    if (spec.frequencies) {
      throw source.refuse(
        ["frequencies"],
        'these belong to S-parameters. Add "ports", or remove them.',
      );
    }
    if (spec.time?.tolerance !== undefined) {
      throw source.refuse(
        ["time", "tolerance"],
        'it belongs to S-parameters. Add "ports", or remove it.',
      );
    }
    if (spec.time?.end !== undefined) return;
    const [path, key] = spec.time ? [["time"], "end"] : [[], "time"];
    const mend = 'Without "ports" a run needs its end, as "time": { "end": ... }.';
    throw source.refuse(path, `the key "${key}" is missing. ${mend}`);
  }
  const given = { ...spec, sources: spec.sources[0] };
  for (const [key, reason] of Object.entries(NOT_BESIDE_PORTS)) {
    if (given[key as keyof typeof NOT_BESIDE_PORTS] === undefined) continue;
    throw source.refuse([key], `"${key}" cannot stand beside "ports": ${reason}. Use two cases.`);
  }
  if (!spec.frequencies) {
    const example = '{ "from": "1 GHz", "to": "7 GHz", "points": 301 }';
    throw source.refuse(["ports"], `ports need the key "frequencies", as ${example}. Add it.`);
  }
  if (spec.ports.some(({ excite }) => excite)) return;
  throw source.refuse(["ports"], 'no port is driven. Take "excite": false from one of them.');
}

/** Advice warns of a mesh that is merely coarse. `frequency` is in the solver's units. */
function refuseUnresolved(read: CaseReader, domain: Domain, frequency: number): void {
  const edges = 1 / (frequency * Math.max(...edgeCrossingTimes(domain)));
  if (edges >= LEAST_EDGES) return;
  throw read.source.refuse(
    ["frequencies"],
    `the mesh is too coarse for the band: at ${showFrequency(read, frequency)} a wavelength ` +
      `spans ${rounded(edges)} edges, and S would mean nothing. It resolves up to about ` +
      `${showFrequency(read, frequency * edges / AMPLE_EDGES)}. Refine the mesh, lower the ` +
      "frequencies, or check their unit and the mesh's.",
  );
}

/** What the band, in the case's units, asks of the mesh and the step. */
export function bandExcitation([low, high]: Range, { time }: Scales): Excitation {
  return {
    path: ["frequencies"],
    name: "the band",
    frequency: high * time,
    lowest: low * time,
    cells: [],
  };
}

/** Refuses a step that cannot follow the pulse, and warns of an end that falls into it. */
export function checkTimes(
  read: CaseReader,
  network: Network,
  times: { end?: number; step?: number },
): string[] {
  const { source, scales } = read;
  const longest = 1 / (LEAST_STEPS_PER_PERIOD * network.top);
  if (times.step !== undefined && times.step > longest * scales.time) {
    throw source.refuse(
      ["time", "step"],
      `the step is too long for ${showFrequency(read, network.top)}. Make it shorter than ` +
        `${showTime(read, longest)}, or leave it out.`,
    );
  }
  if (times.end === undefined || times.end > network.pulse.duration * scales.time) return [];
  const message =
    `the ports' pulse lasts ${showTime(read, network.pulse.duration)}, which is past ` +
    "time.end, so S will mean nothing. Leave time.end out, and the run stops when S has converged.";
  return [placed(read, ["time", "end"], message)];
}

/** Also gives the domain with the ports' terminations. */
export async function readNetwork(
  spec: SimulationCase,
  read: CaseReader,
  bare: { mesh: Mesh; domain: Domain },
  frequencies: number[],
): Promise<{ network: Network; domain: Domain }> {
  const { time } = read.scales;
  const band: Range = [frequencies[0] * time, frequencies[frequencies.length - 1] * time];
  const driven = spec.ports!.flatMap(({ excite }, port) => excite ? [port] : []);
  const measures = await readSMeasures(spec, read, frequencies);
  refuseUnresolved(read, bare.domain, band[1]);
  const { ports, domain } = await readPorts(spec, read, bare, band);
  const crossing = crossingTime(domain);
  const top = Math.max(band[1], 1 / (LONGEST_WAVELENGTH * crossing));
  const pulse = choosePulse([band[0], top], Math.max(...ports.map(({ port }) => port.cutOff)));
  const warnings = ports.flatMap(({ warnings, warningsIfPartlyDriven = [] }, port) =>
    [...warnings, ...driven.length < ports.length ? warningsIfPartlyDriven : []]
      .map((warning) => placed(read, ["ports", port], warning))
  );
  const network = {
    ports,
    driven,
    frequencies,
    tolerance: spec.time?.tolerance ?? USUAL_TOLERANCE,
    pulse,
    top,
    usualEnd: (pulse.duration + 5 / top + 4 * crossing) * time,
    lastEnd: PATIENCE * Math.max(pulse.duration, crossing) * time,
    longestStep: MOST_PHASE / (2 * Math.PI * band[1]) * time,
    measures,
    warnings,
  };
  return { network, domain };
}
