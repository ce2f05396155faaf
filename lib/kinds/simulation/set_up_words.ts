/** A simulation's set-up in words, from the case as it is stored. */
import { formatQuantity } from "../../case/units.ts";
import type { Fact } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { formatCount } from "../../solver/run_size.ts";
import type { MediumSpec } from "./media_schema.ts";
import { describeSamples, type MediumSamples } from "./medium_samples.ts";
import { portGroups } from "./ports/read_ports.ts";
import type { FrequenciesSpec } from "./ports/schema.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";

type Quantity = string | number;
type Pole = NonNullable<MediumSpec["poles"]>[number];

const REST = "*";
/** A longer list is cut short. */
const MOST_LISTED = 12;
const ELEMENTS: Record<string, string> = {
  N1: "Nédélec's second order element, with its exact mass matrix",
  EJ1: "a second order edge element with a lumped mass matrix",
  "EJ1*":
    "a second order edge element with a lumped mass matrix, in Egger and Radu's modified form",
  "EJ1+": "a second order edge element with a lumped mass matrix, and loads scaled for charges",
};

export const listed = (items: readonly string[]) => new Intl.ListFormat("en-GB").format(items);
const tuple = (values: readonly unknown[]) => `(${values.join(", ")})`;
const tensor = (value: unknown) => JSON.stringify(value).replaceAll(",", ", ");

/** A plain number has the unit that the manual gives it. */
function withUnit(quantity: Quantity, unit: string | undefined): string {
  return typeof quantity === "number" && unit ? `${quantity} ${unit}` : String(quantity);
}

function shortened(items: string[]): string[] {
  const more = items.length - MOST_LISTED;
  return more > 1 ? [...items.slice(0, MOST_LISTED), `${more} more`] : items;
}

export function isVacuum({ epsilon, mu, sigma, poles, loss_tangent }: MediumSpec): boolean {
  return epsilon === 1 && mu === 1 && !sigma && !poles?.length && !loss_tangent;
}

function describePole(pole: Pole): string {
  if ("debye" in pole) return `a Debye pole (Δε = ${pole.debye}, time ${pole.time})`;
  const damping = `damping ${pole.damping ?? 0}`;
  if ("drude" in pole) return `a Drude pole (plasma frequency ${pole.drude}, ${damping})`;
  return `a Lorentz pole (Δε = ${pole.lorentz}, frequency ${pole.frequency}, ${damping})`;
}

export function describeMaterial(material: MediumSpec | "pec", si: boolean): string {
  if (material === "pec") return "perfect conductor";
  if (isVacuum(material)) return "vacuum";
  const { epsilon, mu, sigma, poles = [], loss_tangent: loss } = material;
  const lossAt = typeof loss === "object" && loss.at ? ` (ε at ${loss.at})` : "";
  return [
    `${poles.length > 0 ? "ε∞" : "ε"} = ${tensor(epsilon)}`,
    mu !== 1 && `μ = ${tensor(mu)}`,
    sigma && `σ = ${withUnit(sigma, si ? "S/m" : undefined)}`,
    loss && `tan δ = ${typeof loss === "object" ? loss.value : loss}${lossAt}`,
    ...poles.map(describePole),
  ].filter(Boolean).join(", ");
}

export function describeBoundary(
  boundary: SimulationCase["boundaries"][string],
  si: boolean,
): string {
  if (boundary === "pec") return "perfect conductor";
  if (boundary === "pmc") return "magnetic wall";
  if (boundary === "absorbing") return "absorbing";
  if ("conductivity" in boundary) {
    const mu = boundary.mu ? `, μ = ${boundary.mu}` : "";
    const thickness = boundary.thickness ? `, thickness ${boundary.thickness}` : "";
    return `metal, σ = ${withUnit(boundary.conductivity, si ? "S/m" : undefined)}${mu}${thickness}`;
  }
  const { resistance, inductance, capacitance } = boundary;
  const values = [
    resistance && `R = ${withUnit(resistance, si ? "Ω" : undefined)}`,
    inductance && `L = ${inductance}`,
    capacitance && `C = ${capacitance}`,
  ];
  return `sheet with ${values.filter(Boolean).join(" ∥ ")} a square`;
}

function describeMesh({ mesh }: SimulationCase, { tetrahedra }: SimulationValues): string[] {
  const unit = mesh.unit
    ? `Lengths are in ${mesh.unit}.`
    : "The case has no unit: in vacuum ε, μ and the speed of light are 1.";
  const cells = `${formatCount(tetrahedra)} tetrahedra`;
  if ("box" in mesh) return [`A box of ${mesh.box.join(" × ")}, in ${cells}. ${unit}`];
  const settings = Object.entries({ ...mesh.numbers, size: mesh.size })
    .filter(([, value]) => value !== undefined).map(([name, value]) => `${name} = ${value}`);
  const made = settings.length > 0 ? ` with ${listed(settings)}` : "";
  const straight = mesh.curved === false ? ", all taken as straight" : "";
  return [`${mesh.file}${made}, in ${cells}${straight}. ${unit}`];
}

function describeBoundaries({ boundaries, periodic = [], pml, mesh }: SimulationCase): string[] {
  const si = mesh.unit !== undefined;
  const { [REST]: rest = "pec", ...named } = boundaries;
  const hasOthers = Object.keys(named).length + periodic.length > 0;
  const sides = pml?.sides ? listed(pml.sides) : "all six sides";
  return [
    ...Object.entries(named).map(([key, boundary]) => `${key}: ${describeBoundary(boundary, si)}`),
    ...periodic.map((pair) => `${pair.join(" and ")}: periodic`),
    `${hasOthers ? "Any other wall" : "Every wall"}: ${describeBoundary(rest, si)}`,
    ...pml
      ? [`A perfectly matched layer, ${withUnit(pml.thickness, mesh.unit)} thick, lines ${sides}.`]
      : [],
  ];
}

function describeSource(source: SimulationCase["sources"][number], si: boolean): string {
  const pulse = source.pulse
    ? `, as a Gaussian pulse about the frequency ${source.pulse.frequency} with a bandwidth of ` +
      source.pulse.bandwidth
    : "";
  const unit = (name: string) => si ? ` ${name}` : "";
  if ("dipole" in source) {
    const moment = source.amplitude ?? `1${unit("A m")}`;
    return `a dipole of ${moment} at ${tuple(source.dipole)} along ${
      tuple(source.direction)
    }${pulse}`;
  }
  if ("plane_wave" in source) {
    const amplitude = source.amplitude ?? `1${unit("V/m")}`;
    return `a plane wave of ${amplitude} that travels along ${tuple(source.plane_wave)}, ` +
      `with E along ${tuple(source.polarization)}${pulse}`;
  }
  const group = source.group === REST ? "the whole mesh" : source.group;
  if ("current" in source) {
    return `the current density ${tuple(source.current)}${unit("A/m²")} in ${group}${pulse}`;
  }
  if ("line_current" in source) {
    return `the current ${source.line_current}${unit("A")} along ${group}${pulse}`;
  }
  return `the surface current ${tuple(source.surface_current)}${unit("A/m")} on ${group}${pulse}`;
}

function describePorts({ ports = [] }: SimulationCase, values: SimulationValues): string[] {
  return ports.map((port, i) => {
    const { description, impedances } = values.port!.network!.ports[i];
    const impedance = "lumped" in port ? `, ${impedances[0]}${values.units ? " Ω" : ""}` : "";
    const use = port.excite ? "driven in a run of its own" : "terminated, and not driven";
    return `Port ${i + 1} on ${portGroups(port).join(", ")}: ${description}${impedance}; ${use}`;
  });
}

function describeFrequencies(frequencies: FrequenciesSpec): string {
  if (Array.isArray(frequencies)) return listed(shortened(frequencies.map(String)));
  return `${frequencies.points} frequencies from ${frequencies.from} to ${frequencies.to}`;
}

function describeWanted(spec: SimulationCase): string[] {
  const { frequencies, resonances, phasors, far_field, fields } = spec;
  return [
    frequencies && `S-parameters at ${describeFrequencies(frequencies)}`,
    resonances && `Resonances between ${resonances.between.join(" and ")}`,
    phasors && `Fields or powers at ${describeFrequencies(phasors.frequencies)}`,
    far_field && `The far field at ${describeFrequencies(far_field.frequencies)}`,
    fields && `The whole field, every ${fields.every}`,
  ].filter((line) => line !== undefined);
}

function describeSteps(values: SimulationValues): string {
  const { step, steps, port, local_steps, units } = values;
  const time = (t: number) => formatQuantity(t, "time", units !== null, 3);
  const local = local_steps ? ", with shorter local steps in the small cells" : "";
  return `${port ? `Port ${port.driven}: ` : ""}${formatCount(steps)} leapfrog steps of ${
    time(step)
  }` +
    `, to t = ${time(steps * step)}${local}`;
}

export function describeSetUp(spec: SimulationCase, record: RunRecord): Fact[] {
  const runs = record.runs.map(({ values }) =>
    values as SimulationValues & { media?: MediumSamples[] }
  );
  const [values] = runs;
  const si = values.units !== null;
  const element = ELEMENTS[values.element.replace(/\(.*/, "")];
  const materials = Object.entries(spec.materials);
  const rest = materials.length > 1 ? "The rest" : "Everywhere";
  const facts: Record<string, string[]> = {
    Mesh: describeMesh(spec, values),
    Materials: materials.map(([key, material]) =>
      `${key === REST ? rest : key}: ${describeMaterial(material, si)}`
    ),
    Boundaries: describeBoundaries(spec),
    "Across the band": describeSamples(values.media ?? [], si),
    Ports: describePorts(spec, values),
    Sources: shortened(
      spec.sources.map((source, i) => `Source ${i + 1}: ${describeSource(source, si)}`),
    ),
    "Initial field": spec.initial ? [`E = ${tuple(spec.initial)}, and its rate, at t = 0`] : [],
    Probes: shortened(Object.entries(spec.probes).map(([name, at]) => `${name} at ${tuple(at)}`)),
    "Asked for": describeWanted(spec),
    Element: [
      `${values.element}, ${element}: ${formatCount(values.dofs)} unknowns`,
      ...spec.edge_correction ? ["The energy is corrected at the edges of conducting sheets"] : [],
    ],
    Time: runs.map(describeSteps),
  };
  return Object.entries(facts).filter(([, lines]) => lines.length > 0)
    .map(([name, lines]) => ({ name, lines }));
}
