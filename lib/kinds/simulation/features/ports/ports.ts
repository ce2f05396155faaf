/** Ports: a run for each driven one, with the pulse and the times that follow from their band. */
import { rounded } from "../../../../base/display.ts";
import { faceCentre } from "../../../../fem/simplices.ts";
import { crossingTime, edgeCrossingTimes } from "../../../../physics/media/refraction.ts";
import { choosePulse, type PortPulse, portPulseTop } from "../../../../physics/ports/port_pulse.ts";
import { WITNESSES } from "../../../../physics/ports/witnesses.ts";
import type { Band } from "../../../../signal/spacing.ts";
import type { Feature, Needs } from "../../core/feature.ts";
import { bandDemand, LEAST_STEPS_PER_PERIOD, type Model, type SetUp } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import { CSV_FILES } from "./csv_tables.ts";
import { measuresOfS } from "./measures.ts";
import { type Network, type PortsCase, portsKeys, type PortsValues, portTurn } from "./network.ts";
import { startDrive } from "./port_drive.ts";
import { readPorts } from "./read_ports.ts";
import { checkedMagnification, lineOf, readReferrals } from "./referral.ts";
import { portsReport } from "./report.ts";
import { whyRestart } from "./signatures.ts";
import { strayPowerBytes } from "./stray_power.ts";
import { touchstoneFile } from "./touchstone_file.ts";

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

function readSweep({ ports, frequencies }: PortsCase, { read, refuse }: Reader): Promise<number[]> {
  if (!frequencies) {
    const example = '{ "from": "1 GHz", "to": "7 GHz", "points": 301 }';
    throw refuse(["ports"], `ports need the key "frequencies", as ${example}. Add it.`);
  }
  if (ports.some(({ excite }) => excite)) return read.frequencies(["frequencies"], frequencies);
  throw refuse(["ports"], 'no port is driven. Take "excite": false from one of them.');
}

async function ask(spec: PortsCase, reader: Reader) {
  return [bandDemand(["frequencies"], "the band", await readSweep(spec, reader))];
}

/** Advice warns of a mesh that is merely coarse. */
function refuseUnresolved({ domain, show, refuse }: Model, frequency: number): void {
  const edges = 1 / (frequency * Math.max(...edgeCrossingTimes(domain)));
  if (edges >= LEAST_EDGES) return;
  throw refuse(
    ["frequencies"],
    `the mesh is too coarse for the band: at ${show.frequency(frequency)} a wavelength ` +
      `spans ${rounded(edges)} edges, and S would mean nothing. It resolves up to about ` +
      `${show.frequency(frequency * edges / AMPLE_EDGES)}. Refine the mesh, lower the ` +
      "frequencies, or check their unit and the mesh's.",
  );
}

/** Refuses a step that cannot follow the pulse, and warns of an end that falls into it. */
function checkTimes({ time, show, refuse, warn }: Model, pulse: PortPulse, top: number): void {
  const longest = 1 / (LEAST_STEPS_PER_PERIOD * top);
  if (time.step !== undefined && time.step > longest) {
    const message = `the step is too long for ${show.frequency(top)}. Make it shorter than ` +
      `${show.time(longest)}, or leave it out.`;
    throw refuse(["time", "step"], message);
  }
  const message = `the ports' pulse lasts ${show.time(pulse.duration)}, which is past time.end, ` +
    "so S will mean nothing. Leave time.end out, and the run stops when S has converged.";
  if (time.end <= pulse.duration) warn(["time", "end"], message);
}

async function read(spec: PortsCase, model: Model): Promise<Network> {
  const { time, source } = model;
  const frequencies = await readSweep(spec, model);
  const band: Band = [frequencies[0], frequencies[frequencies.length - 1]];
  refuseUnresolved(model, band[1]);
  const ports = await readReferrals(await readPorts(spec.ports, model, band), model);
  const lines = ports.map((port) => lineOf(port, frequencies, model));
  const magnification = checkedMagnification({ lines, frequencies }, model);
  const driven = spec.ports.flatMap(({ excite }, port) => excite ? [port] : []);
  const crossing = crossingTime(model.domain);
  const top = Math.max(band[1], 1 / (LONGEST_WAVELENGTH * crossing));
  const pulse = choosePulse([band[0], top], Math.max(...ports.map(({ port }) => port.cutOff)));
  checkTimes(model, pulse, top);
  if (time.end === Infinity) time.end = PATIENCE * Math.max(pulse.duration, crossing);
  time.usualEnd = pulse.duration + 5 / top + 4 * crossing;
  time.longestStep = Math.min(time.longestStep, MOST_PHASE / (2 * Math.PI * band[1]));
  model.turns.push(...driven.map((port) => portTurn(port + 1)));
  model.resultFiles.push(
    ...CSV_FILES,
    touchstoneFile(source.name, driven),
  );
  const course = { course: "pulse", duration: pulse.duration, top: portPulseTop(pulse) } as const;
  for (const [i, { spec, faces }] of ports.entries()) {
    const spots = faces.map((face) => ({ point: faceCentre(model.domain, face), share: 1 }));
    // The rim of a wave port on an open line holds little of its mode.
    const mayOverlap = "wave" in spec;
    model.drives.push({ path: ["ports", i], name: `port ${i + 1}`, ...course, spots, mayOverlap });
  }
  const tolerance = spec.time?.tolerance ?? USUAL_TOLERANCE;
  return { ports, lines, magnification, driven, frequencies, tolerance, pulse, top };
}

function forecast(network: Network, setUp: SetUp): Needs {
  const { ports, pulse, tolerance } = network;
  const { model: { spec, show, time }, schedule, first } = setUp;
  const limit = `${spec.time?.end ? "" : "gives up "}at t = ${show.time(time.end, 4)}`;
  return {
    lines: [
      ...ports.map(({ description }, i) => `${portTurn(i + 1).name}: ${description}`),
      ...ports.some(({ spec }) => "wave" in spec)
        ? ["those figures are this mesh's, and the run tells their error"]
        : [],
      `a pulse of ${show.time(pulse.duration, 4)}; the run stops when S has converged to ` +
      `${tolerance.toExponential()}, or ${limit}`,
      "its length is a guess, and a device that rings takes longer",
    ],
    files: ["ports.bin"],
    stored: strayPowerBytes(network, setUp),
    disk: { rows: DOUBLE * (schedule.end - first) * (ports.length + WITNESSES) },
  };
}

export const ports = {
  keys: portsKeys,
  key: "ports",
  measures: measuresOfS,
  ask,
  read,
  whyRestart,
  forecast,
  start: startDrive,
  report: portsReport,
} satisfies Feature<PortsCase, Network, PortsValues>;
