/** The features of a simulation, and what of them cannot be combined. */
import { expandElement } from "../../case/shared_schema.ts";
import type { KeyPath } from "../../case/source.ts";
import type { Feature } from "./core/feature.ts";
import type { CaseWith, CoreCase } from "./core/keys.ts";
import type { RunValues } from "./core/results.ts";
import { accuracy } from "./features/accuracy/accuracy.ts";
import { currents } from "./features/currents/currents.ts";
import { echoes } from "./features/echoes/echoes.ts";
import { edgeCorrection } from "./features/edge_correction/edge_correction.ts";
import { energy } from "./features/energy/energy.ts";
import { farField } from "./features/far_field/far_field.ts";
import { indicator } from "./features/indicator/indicator.ts";
import { initialField } from "./features/initial_field/initial_field.ts";
import { layer } from "./features/layer/layer.ts";
import { losses } from "./features/losses/losses.ts";
import { media } from "./features/media/media.ts";
import { mirrors } from "./features/mirrors/mirrors.ts";
import { phasors } from "./features/phasors/phasors.ts";
import { planeWaves } from "./features/plane_waves/plane_waves.ts";
import { portHeat } from "./features/port_heat/port_heat.ts";
import type { PortsCase } from "./features/ports/network.ts";
import { ports } from "./features/ports/ports.ts";
import { precision } from "./features/precision/precision.ts";
import { probes } from "./features/probes/probes.ts";
import { resonances } from "./features/resonances/resonances.ts";
import { snapshots } from "./features/snapshots/snapshots.ts";
import { sources } from "./features/sources/sources.ts";
import { view } from "./features/view/view.ts";
import { wires } from "./features/wires/wires.ts";

/**
 * A new feature needs a line here, and then `deno task reference`. The order is that of every hook,
 * so a feature follows those whose state it needs to be read, or whose results it needs.
 */
const LIST = [
  mirrors,
  // All of the next six but "accuracy" change the domain.
  media,
  accuracy,
  layer,
  edgeCorrection,
  ports,
  wires,
  currents,
  planeWaves,
  sources,
  initialField,
  probes,
  energy,
  resonances,
  phasors,
  farField,
  portHeat,
  losses,
  snapshots,
  echoes,
  indicator,
  precision,
  view,
] as const;

export const FEATURES: readonly Feature[] = LIST;

/** Turns A | B into A & B. */
type All<Any> = (Any extends unknown ? (one: Any) => void : never) extends (all: infer Each) => void
  ? Each
  : never;
type FeatureKeys = All<Extract<typeof LIST[number], { keys: object }>["keys"]>;

export const featureKeys: FeatureKeys = Object.assign({}, ...FEATURES.map(({ keys }) => keys));

/** Every measure by its name, with its feature. */
export const MEASURES = new Map(
  FEATURES.flatMap((feature) =>
    Object.entries(feature.measures ?? {}).map(([name, measure]) => [name, { feature, measure }])
  ),
);

/** The list in a run's values that has what a feature's measures have found, if the run has it. */
export function measuredIn({ report }: Feature, values: RunValues): unknown[] | undefined {
  return report?.measuredIn ? report.measuredIn(values) : values.measured;
}

/** Those that a case uses. */
export function featuresIn(spec: CoreCase): Feature[] {
  return FEATURES.filter(({ key }) => key === undefined || Reflect.get(spec, key));
}

type Conflict = [holds: unknown, path: KeyPath, message: string];

/** A case is refused for the first of these that holds. */
export function conflictsIn(spec: CaseWith<FeatureKeys> & Partial<PortsCase>): Conflict[] {
  const { time } = spec;
  const besidePorts = (key: string, isGiven: unknown, reason: string): Conflict => {
    const message = `"${key}" cannot stand beside "ports": ${reason}. Use two cases.`;
    return [spec.ports && isGiven, [key], message];
  };
  const falsifiesS = "would be counted as the device's answer to each port, and falsify S";
  const stopsEarly = "a run with ports stops as soon as S is known, which is too early for";
  const ofOneRun = { ...probes.measures, ...energy.measures, ...resonances.measures };
  return [
    [
      !spec.ports && spec.frequencies,
      ["frequencies"],
      'these belong to S-parameters. Add "ports", or remove them.',
    ],
    [
      !spec.ports && time?.tolerance,
      ["time", "tolerance"],
      'it belongs to S-parameters. Add "ports", or remove it.',
    ],
    [
      !spec.ports && time?.end === undefined,
      time ? ["time"] : [],
      `the key "${time ? "end" : "time"}" is missing. Without "ports" a run needs its end, as ` +
      '"time": { "end": ... }.',
    ],
    besidePorts("sources", spec.sources.length > 0, `a source ${falsifiesS}`),
    besidePorts("initial", spec.initial, `an initial field ${falsifiesS}`),
    besidePorts("resonances", spec.resonances, `${stopsEarly} resonances`),
    [
      spec.ports && spec.phasors?.ringing,
      ["phasors", "ringing"],
      `${stopsEarly} a window. Remove it: the steady field at a resonance has its shape.`,
    ],
    ...spec.expect.map(({ of }, i): Conflict => [
      spec.ports && of in ofOneRun,
      ["expect", i, "of"],
      `"${of}" is about a single run, and each port has its own. With ports, test one of ` +
      `"${Object.keys(ports.measures).join('", "')}".`,
    ]),
    [
      spec.edge_correction && spec.initial,
      ["edge_correction"],
      'an "initial" field is projected without the correction, so it would start wrong at the ' +
      "edges. Use a source, or remove this key.",
    ],
    [
      spec.pml && expandElement(spec.element).name === "N1",
      ["pml"],
      'a matched layer needs a lumped mass, which N1 lacks. Use "element": "EJ1", or an ' +
      '"absorbing" boundary.',
    ],
  ];
}
