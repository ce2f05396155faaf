/** Runs a device in a frame, and takes its results back to the device's own axes and units. */
import { complex, fromPolar, multiply } from "../lib/linalg/complex.ts";
import { dot } from "../lib/linalg/dense.ts";
import type { CaseResult, Network, Simulation } from "../mod.ts";
import { scratchFolder } from "./command.ts";
import { anglesOf, type Device, FAR_DIRECTIONS } from "./devices.ts";
import { type Dimension, type Frame, sphericalBasis } from "./frame.ts";
import { runOn } from "./lines.ts";
import { readVectors } from "./vtu_reader.ts";

/** Lists of numbers, by the kind of result. None may depend on the frame. */
export type OwnResults = Record<string, number[]>;

function inOwnUnit(frame: Frame, dimension: Dimension, values: Iterable<unknown>): number[] {
  return Array.from(values, (value) => Number(value) / frame.size(dimension));
}

/** The real parts of a complex vector and then the imaginary ones, with its phase put back. */
function ownPhasor(frame: Frame, real: number[], imag: number[], advance: number): number[] {
  const [ownReal, ownImag] = [real, imag].map(frame.ownVector);
  const turned = ownReal.map((re, k) => multiply(complex(re, ownImag[k]), fromPolar(1, -advance)));
  return [...turned.map(({ re }) => re), ...turned.map(({ im }) => im)];
}

function ofSignals(
  frame: Frame,
  { signals, energy, resonances, indicator }: Simulation,
): OwnResults {
  const probes = Object.keys(signals).filter((name) => name.endsWith("_ex")).flatMap((name) => {
    const [x, y, z] = [..."xyz"].map((axis) => signals[name.slice(0, -1) + axis]);
    return [...x.keys()].flatMap((n) => frame.ownVector([x[n], y[n], z[n]]));
  });
  return {
    probes,
    indicator: [indicator],
    energy: inOwnUnit(frame, "energy", energy.energy),
    resonances: inOwnUnit(frame, "frequency", resonances.map(({ frequency }) => frequency)),
    q: resonances.map(({ q }) => q),
    amplitudes: resonances.map(({ amplitude }) => amplitude),
  };
}

function ofNetwork(frame: Frame, { s, impedances }: Network): OwnResults {
  return {
    S: Object.values(s).flatMap(({ real, imag }) => [...real, ...imag]),
    impedances: inOwnUnit(frame, "resistance", impedances.flat()),
  };
}

function ofFields(frame: Frame, path: string, advance: number, drive: number): OwnResults {
  const arrays = readVectors(path);
  const own = (name: string, dimension: Dimension) => {
    const values = arrays[`${name}_real`]
      .flatMap((real, i) => ownPhasor(frame, real, arrays[`${name}_imag`][i], advance));
    return inOwnUnit(frame, dimension, values.map((value) => value / drive));
  };
  return { E: own("E", "field"), H: own("H", "magneticField") };
}

function ofFarField(
  frame: Frame,
  { far_field, radiation }: CaseResult["tables"],
  advance: (direction: number[]) => number,
  drive: number,
): OwnResults {
  const rows = FAR_DIRECTIONS.map(frame.vector).map(anglesOf)
    .map(([theta, phi]) => far_field.find((row) => row.theta === theta && row.phi === phi));
  const field = rows.flatMap((row, i) => {
    const [, south, east] = sphericalBasis(row.theta, row.phi);
    const [real, imag] = ["real", "imag"].map((part) =>
      south.map((x, k) => (x * row[`e_theta_${part}`] + east[k] * row[`e_phi_${part}`]) / drive)
    );
    return ownPhasor(frame, real, imag, advance(FAR_DIRECTIONS[i]));
  });
  const [{ radiated_power, flux }] = radiation;
  const andPeak = [...rows, ...radiation];
  return {
    F: inOwnUnit(frame, "farField", field),
    gain: andPeak.flatMap(({ directivity, gain }) => [directivity, gain]),
    rcs: inOwnUnit(frame, "area", andPeak.map(({ rcs }) => rcs)),
    radiated: inOwnUnit(frame, "power", [radiated_power, flux].map((power) => power / drive ** 2)),
  };
}

export async function ownResults({ build, wave = [0, 0, 0] }: Device, frame: Frame) {
  await using scratch = await scratchFolder();
  const { mesh, spec } = await build(frame, scratch);
  const more = { mesh: { file: "held", unit: frame.unit }, view: { frames: 0 } };
  const { tables, simulation, network, warnings } = await runOn({ mesh, spec }, more, {
    out: spec.phasors && scratch.path(),
  });
  // A port brings one watt to a device of any size.
  const drive = network ? 1 / Math.sqrt(frame.size("power")) : 1;
  const { epsilon = 1, mu = 1 } = spec.materials?.["*"] ?? {};
  /** The phase that the shift gives at a frequency of the case, for a wave in a direction. */
  const advance = ({ frequencies: [frequency] }, direction: number[]) =>
    2 * Math.PI * parseFloat(frequency) / frame.size("frequency") * Math.sqrt(epsilon * mu) *
    dot(frame.vector(direction), frame.shift);
  const results = { ...ofSignals(frame, simulation), ...network && ofNetwork(frame, network) };
  if (spec.phasors) {
    const path = scratch.path("case", network ? "port_1" : "", "phasors", "0000.vtu");
    Object.assign(results, ofFields(frame, path, -advance(spec.phasors, wave), drive));
    results.power = inOwnUnit(
      frame,
      "power",
      tables.power?.map(({ power }) => power / drive ** 2) ?? [],
    );
  }
  if (spec.far_field) {
    const scattered = (direction) =>
      advance(spec.far_field, direction) - advance(spec.far_field, wave);
    Object.assign(results, ofFarField(frame, tables, scattered, drive));
  }
  return { results, warnings };
}
