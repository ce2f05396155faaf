/** The numbers that an expectation can ask of the far field and of the power through a surface. */
import { quoteAll } from "../../../base/suggest.ts";
import type { KeyPath } from "../../../case/source.ts";
import { formatQuantity } from "../../../case/units.ts";
import { planeWavesOf } from "../../../physics/sources/source.ts";
import type { Expectation, Measured } from "../measures.ts";
import { readSpan } from "../ports/s_measures.ts";
import type { CaseReader } from "../reading.ts";
import { isAboutPhasors, type PhasorMeasureName } from "./schema.ts";
import type { Setting } from "./setting.ts";
import {
  efficiencyOf,
  intensityIn,
  type NearValues,
  type Pattern,
  patternValues,
} from "./values.ts";

export interface PhasorMeasure {
  expectation: Expectation;
  /** The indices of the frequencies that it is about. */
  indices: number[];
}

/** A pattern, with its intensity towards any angles in degrees. */
export interface LivePattern {
  pattern: Pattern;
  intensityToward(theta: number, phi: number): number;
}

/** What the case computes. */
interface Plans {
  near?: { frequencies: number[]; surfaces: { name: string }[] };
  far?: { frequencies: number[]; theta: number[]; phi: number[] };
}

const SUBJECTS: Record<PhasorMeasureName, string> = {
  directivity: "the directivity",
  directivity_db: "the directivity in dBi",
  gain: "the gain",
  gain_db: "the gain in dBi",
  rcs: "the radar cross-section",
  efficiency: "the efficiency",
  radiated_power: "the radiated power",
  far_over_flux: "the far field's power over the flux",
  directivity_error: "the largest error of the directivity, over the largest expected value",
  rcs_error: "the largest error of the radar cross-section, over the largest expected value",
  power: "the power",
  power_error: "the largest error of the power, over the largest expected value,",
};

const isAboutPower = (of: string) => of === "power" || of === "power_error";

export function phasorSubject({ of, toward, group }: Expectation): string {
  const direction = toward ? ` toward θ = ${toward[0]}°, φ = ${toward[1]}°` : "";
  const surface = group === undefined ? "" : ` through ${group}`;
  return SUBJECTS[of as PhasorMeasureName] + direction + surface;
}

function checkApplies(
  { sources, source, network }: Setting,
  path: KeyPath,
  expectation: Expectation,
  { near, far }: Plans,
) {
  const { of, port, group } = expectation;
  const names = near?.surfaces.map(({ name }) => name) ?? [];
  const isScattering = planeWavesOf(sources).length > 0;
  const refuse = (key: string, message: string) => source.refuse([...path, key], message);
  if (isAboutPower(of) && !names.includes(String(group))) {
    const known = names.length > 0 ? `Those are ${quoteAll(names)}.` : "Add it there.";
    throw refuse("group", `"${group}" is no surface of phasors.power. ${known}`);
  }
  if (!isAboutPower(of) && !far) {
    throw refuse("of", `"${of}" needs the case's key "far_field". Add it.`);
  }
  if (of.startsWith("rcs") && !isScattering) {
    throw refuse("of", `"${of}" needs a plane wave as the source. Test "directivity" or "gain".`);
  }
  if (/^(directivity|gain|efficiency)/.test(of) && isScattering) {
    throw refuse("of", `"${of}" belongs to an antenna. With a plane wave, test "rcs".`);
  }
  if (port !== undefined && !network?.driven.includes(port - 1)) {
    throw refuse("port", `the case drives no port ${port}. Drive it, or remove this key.`);
  }
}

export async function readPhasorMeasures(
  setting: Setting,
  read: CaseReader,
  plans: Plans,
): Promise<PhasorMeasure[]> {
  const measures = [];
  for (const [i, expectation] of setting.spec.expect.entries()) {
    const { of, at, values } = expectation;
    if (!isAboutPhasors(of)) continue;
    const path = ["expect", i];
    checkApplies(setting, path, expectation, plans);
    const { frequencies } = isAboutPower(of) ? plans.near! : plans.far!;
    const { first, last } = await readSpan(read, [...path, "at"], at, frequencies);
    const indices = [...frequencies.keys()].slice(first, last + 1);
    const each = isAboutPower(of) ? 1 : plans.far!.theta.length * plans.far!.phi.length;
    if (values && values.length !== indices.length * each) {
      const message = `there are ${values.length} values for ${
        indices.length * each
      } rows. Give one for each.`;
      throw setting.source.refuse([...path, "values"], message);
    }
    measures.push({ expectation, indices });
  }
  return measures;
}

function relativeError(found: (number | null)[], expected: number[]): number {
  const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return largest(expected.map((value, k) => (found[k] ?? NaN) - value)) / largest(expected);
}

/** `expected` holds this pattern's share of the expectation's values. */
function measurePattern(
  { of, toward }: Expectation,
  { pattern, intensityToward }: LivePattern,
  expected: number[],
) {
  if (of === "efficiency") return efficiencyOf(pattern);
  if (of === "radiated_power") return pattern.radiated;
  if (of === "far_over_flux") return pattern.radiated / pattern.flux;
  const [quantity, form] = of.split("_") as ["directivity" | "gain" | "rcs", string?];
  const valueOf = (intensity: number) => patternValues(pattern, intensity)[quantity];
  if (form === "error") {
    return relativeError(expected.map((_, k) => valueOf(intensityIn(pattern, k))), expected);
  }
  const value = valueOf(toward ? intensityToward(...toward) : pattern.peak.intensity);
  return form === "db" ? 10 * Math.log10(value ?? NaN) : value;
}

/** `port` is the run's, counted from 1. */
export function measurePhasors(
  { expectation, indices }: PhasorMeasure,
  run: { near?: NearValues; patterns: LivePattern[]; si: boolean; port?: number },
): Measured[] {
  const { of, port = run.port, group, values = [] } = expectation;
  if (port !== run.port) return [];
  const measured = (place: string, value: number | null) => ({
    where: port === undefined ? place : `${place} from port ${port}`,
    value: Number.isFinite(value) ? value : null,
  });
  const shown = (frequency: number) => formatQuantity(frequency, "frequency", run.si, 5);
  if (isAboutPower(of)) {
    const { frequencies, surfaces } = run.near!;
    const { power } = surfaces.find((surface) => surface.group === String(group))!;
    return of === "power"
      ? indices.map((k) => measured(shown(frequencies[k]), power[k]))
      : [measured("all frequencies", relativeError(indices.map((k) => power[k]), values))];
  }
  const each = values.length / indices.length;
  return indices.map((k, i) => {
    const value = measurePattern(
      expectation,
      run.patterns[k],
      values.slice(i * each, (i + 1) * each),
    );
    return measured(shown(run.patterns[k].pattern.frequency), value);
  });
}
