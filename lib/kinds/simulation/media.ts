/** Fills a simulation's mesh with the materials and sheets that are the same for every band. */
import { bindDomain, type BoundDomain, type Filling } from "../../case/binding.ts";
import { refuseUnlumped } from "../../case/poles.ts";
import { expandElement } from "../../case/shared_schema.ts";
import type { KeyPath } from "../../case/source.ts";
import type { Conduction } from "../../fem/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Metal, staysWhole } from "../../physics/media/metal.ts";
import type { Pole } from "../../physics/media/poles.ts";
import type { Admittance } from "../../signal/circuit.ts";
import type { CircuitSheetSpec, MediumSpec, MetalSpec } from "./media_schema.ts";
import { readFrequencies } from "./ports/sweep.ts";
import type { CaseReader } from "./reading.ts";
import type { SimulationCase } from "./schema.ts";

type PoleSpec = NonNullable<MediumSpec["poles"]>[number];

async function readPole(read: CaseReader, path: KeyPath, spec: PoleSpec): Promise<Pole> {
  const inSolverUnits = async (key: string, quantity: string | number = 0) => {
    // Zero is the same in every unit.
    if (quantity === 0) return 0;
    const value = await read.signed([...path, key], quantity, key === "time" ? key : "frequency");
    return key === "time" ? value / read.scales.time : value * read.scales.time;
  };
  if ("debye" in spec) return { debye: spec.debye, time: await inSolverUnits("time", spec.time) };
  const damping = await inSolverUnits("damping", spec.damping);
  if ("drude" in spec) return { drude: await inSolverUnits("drude", spec.drude), damping };
  const frequency = await inSolverUnits("frequency", spec.frequency);
  return { lorentz: spec.lorentz, frequency, damping };
}

async function readMedium(read: CaseReader, path: KeyPath, spec: MediumSpec): Promise<Filling> {
  const sigma = typeof spec.sigma === "number"
    ? spec.sigma
    : await read.atLeastZero([...path, "sigma"], spec.sigma, "conductivity");
  const poles: Pole[] = [];
  for (const [i, pole] of (spec.poles ?? []).entries()) {
    poles.push(await readPole(read, [...path, "poles", i], pole));
  }
  return { epsilon: spec.epsilon, mu: spec.mu, sigma, poles };
}

/** A value of a sheet, in the case's units. A plain resistance or conductivity is in SI units. */
async function readSheetValue(
  read: CaseReader,
  path: KeyPath,
  key: keyof CircuitSheetSpec | "conductivity",
  quantity: string | number,
): Promise<number> {
  const mayBePlain = key === "resistance" || key === "conductivity" || quantity === 0;
  const value = typeof quantity === "number" && mayBePlain
    ? quantity
    : await read.signed([...path, key], quantity, key);
  if (value > 0 || (value === 0 && key === "capacitance")) return value;
  const ifZero = key === "conductivity"
    ? "a conductivity of 0 is no metal. Make it positive, or remove the sheet."
    : `zero ${key} shorts the sheet. Write "pec" for that, or leave the key out for none.`;
  const ifNegative = `a negative ${key} gives energy to the field, so the sheet is not passive. ` +
    "Make it positive.";
  throw read.source.refuse([...path, key], value === 0 ? ifZero : ifNegative);
}

async function readCircuitSheet(
  read: CaseReader,
  path: KeyPath,
  spec: CircuitSheetSpec,
): Promise<Admittance> {
  if (Object.keys(spec).length === 0) {
    const keys = '"resistance", "inductance" or "capacitance", or a "conductivity"';
    throw read.source.refuse(path, `the sheet is empty. Give it a ${keys}.`);
  }
  const valueOf = async (key: keyof CircuitSheetSpec, absent: number) =>
    spec[key] === undefined ? absent : await readSheetValue(read, path, key, spec[key]);
  const { impedance, time } = read.scales;
  const inductance = await valueOf("inductance", Infinity) / (impedance * time);
  return {
    capacitance: await valueOf("capacitance", 0) * impedance / time,
    conductance: impedance / await valueOf("resistance", Infinity),
    branches: inductance < Infinity ? [{ inductance, resistance: 0, elastance: 0 }] : [],
  };
}

export async function readMetal(read: CaseReader, name: string, spec: MetalSpec): Promise<Metal> {
  const { scales } = read;
  const path = ["boundaries", name];
  const conductivity = await readSheetValue(read, path, "conductivity", spec.conductivity);
  const thickness = typeof spec.thickness === "string"
    ? await read.positive([...path, "thickness"], spec.thickness, "length") / scales.length
    : spec.thickness;
  return { conductivity: conductivity / scales.conductivity, mu: spec.mu ?? 1, thickness };
}

/** The top of the case's band, in its units. That of a formula shows only on the finished mesh. */
async function highestFrequency(spec: SimulationCase, read: CaseReader): Promise<number> {
  if (spec.initial || spec.sources.some(({ pulse }) => !pulse)) return Infinity;
  const { frequencies, resonances } = spec;
  const found = [
    frequencies ? await readFrequencies(frequencies, read) : [],
    resonances ? await read.range(["resonances", "between"], resonances.between, "frequency") : [],
  ];
  for (const key of ["phasors", "far_field"] as const) {
    if (spec[key]) {
      found.push(await readFrequencies(spec[key].frequencies, read, [key, "frequencies"]));
    }
  }
  for (const [i, { pulse }] of spec.sources.entries()) {
    const valueOf = (key: "frequency" | "bandwidth") =>
      read.positive(["sources", i, "pulse", key], pulse![key], "frequency");
    found.push([await valueOf("frequency") + await valueOf("bandwidth")]);
  }
  return Math.max(...found.map((ascending) => ascending.at(-1) ?? 0));
}

/** The names of the metals that the field passes through, so that the mesh is not slit there. */
async function wholeFoils(spec: SimulationCase, read: CaseReader): Promise<string[]> {
  const names: string[] = [];
  for (const [name, sheet] of Object.entries(spec.boundaries)) {
    if (typeof sheet === "string" || !("thickness" in sheet)) continue;
    const highest = sheet.band
      ? (await read.range(["boundaries", name, "band"], sheet.band, "frequency"))[1]
      : await highestFrequency(spec, read);
    if (staysWhole(await readMetal(read, name, sheet), highest * read.scales.time)) {
      names.push(name);
    }
  }
  return names;
}

export interface FilledDomain extends BoundDomain {
  wholeFoils: string[];
}

/** `fitMedia` then adds the loss tangents and the metals. */
export async function fillMesh(
  spec: SimulationCase,
  read: CaseReader,
  mesh: Mesh,
): Promise<FilledDomain> {
  const materials: Record<string, Filling> = {};
  for (const [key, medium] of Object.entries(spec.materials)) {
    const path = ["materials", key];
    materials[key] = medium === "pec" ? medium : await readMedium(read, path, medium);
    if (medium === "pec" || expandElement(spec.element).name !== "N1") continue;
    if (medium.poles?.length) refuseUnlumped(read.source, [...path, "poles"]);
    if (medium.loss_tangent) refuseUnlumped(read.source, [...path, "loss_tangent"]);
  }
  const unslit = await wholeFoils(spec, read);
  const options = { rest: "pec", sigmaScale: 1 / read.scales.conductivity, unslit } as const;
  const domain = bindDomain(read.source, mesh, { materials, boundaries: spec.boundaries }, options);
  const conductions: Conduction[] = [...domain.conductions ?? []];
  for (const [key, sheet] of Object.entries(spec.boundaries)) {
    if (typeof sheet === "string" || "conductivity" in sheet) continue;
    const admittance = await readCircuitSheet(read, ["boundaries", key], sheet);
    const faces = domain.facesOfKey[key];
    if (faces.length > 0) conductions.push({ place: { faces }, admittance });
  }
  return { ...domain, conductions, wholeFoils: unslit };
}
