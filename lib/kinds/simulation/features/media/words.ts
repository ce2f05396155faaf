/** Materials and boundaries in words, from the case as it is stored. */
import { matchIgnoringCase } from "../../../../base/suggest.ts";
import type { BoundarySpec, CoreCase, MediumSpec, PoleSpec } from "../../core/keys.ts";
import type { Show } from "../../core/reader.ts";
import { withUnit } from "../../core/wording.ts";

const tensor = (value: unknown) => JSON.stringify(value).replaceAll(",", ", ");

export function isVacuum({ epsilon, mu, sigma, poles, loss_tangent }: MediumSpec): boolean {
  return epsilon === 1 && mu === 1 && !sigma && !poles?.length && !loss_tangent;
}

function describePole(pole: PoleSpec): string {
  if ("debye" in pole) return `a Debye pole (Δε = ${pole.debye}, time ${pole.time})`;
  const damping = `damping ${pole.damping ?? 0}`;
  if ("drude" in pole) return `a Drude pole (plasma frequency ${pole.drude}, ${damping})`;
  return `a Lorentz pole (Δε = ${pole.lorentz}, frequency ${pole.frequency}, ${damping})`;
}

export function describeMaterial(material: MediumSpec | "pec", show: Show): string {
  if (material === "pec") return "perfect conductor";
  if (isVacuum(material)) return "vacuum";
  const { epsilon, mu, sigma, poles = [], loss_tangent: loss } = material;
  const lossAt = typeof loss === "object" && loss.at ? ` (ε at ${loss.at})` : "";
  return [
    `${poles.length > 0 ? "ε∞" : "ε"} = ${tensor(epsilon)}`,
    mu !== 1 && `μ = ${tensor(mu)}`,
    sigma && `σ = ${withUnit(sigma, show.unit("S/m"))}`,
    loss && `tan δ = ${typeof loss === "object" ? loss.value : loss}${lossAt}`,
    ...poles.map(describePole),
  ].filter(Boolean).join(", ");
}

/** Whether a key of "boundaries" is a wire's group. */
function isWire(spec: CoreCase & { wire_radii?: object }, key: string): boolean {
  const shapes = "shapes" in spec.mesh ? spec.mesh.shapes : [];
  const drawn = shapes.flatMap(({ group, wire }) => wire ? group : []);
  return matchIgnoringCase(key, [...drawn, ...Object.keys(spec.wire_radii ?? {})]) !== undefined;
}

export function describeBoundary(boundary: BoundarySpec, show: Show, onWire = false): string {
  if (boundary === "pec") return "perfect conductor";
  if (boundary === "pmc") return "magnetic wall";
  if (boundary === "absorbing") return "absorbing";
  if ("conductivity" in boundary) {
    const mu = boundary.mu ? `, μ = ${boundary.mu}` : "";
    const thickness = boundary.thickness ? `, thickness ${boundary.thickness}` : "";
    return `metal, σ = ${withUnit(boundary.conductivity, show.unit("S/m"))}${mu}${thickness}`;
  }
  const { resistance, inductance, capacitance, series } = boundary;
  const values = [
    resistance && `R = ${withUnit(resistance, show.unit("Ω"))}`,
    inductance && `L = ${inductance}`,
    capacitance && `C = ${capacitance}`,
  ];
  const circuit = values.filter(Boolean).join(series ? " in series with " : " ∥ ");
  return onWire ? `load of ${circuit}` : `sheet with ${circuit} a square`;
}

export function describeMedia(spec: CoreCase, show: Show) {
  const { materials, boundaries, periodic = [] } = spec;
  const others = Object.keys(materials).length > 1 ? "The rest" : "Everywhere";
  const { "*": rest = "pec", ...named } = boundaries;
  const hasOthers = Object.keys(named).length + periodic.length > 0;
  return {
    Materials: Object.entries(materials)
      .map(([key, one]) => `${key === "*" ? others : key}: ${describeMaterial(one, show)}`),
    Boundaries: [
      ...Object.entries(named).map(([key, one]) =>
        `${key}: ${describeBoundary(one, show, isWire(spec, key))}`
      ),
      ...periodic.map((pair) => `${pair.join(" and ")}: periodic`),
      `${hasOthers ? "Any other wall" : "Every wall"}: ${describeBoundary(rest, show)}`,
    ],
  };
}
