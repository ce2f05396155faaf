/** The frequencies at which S, or any other result, is wanted. */
import type { KeyPath } from "../../../case/source.ts";
import type { CaseReader } from "../reading.ts";
import type { FrequenciesSpec } from "./schema.ts";

/** Ascending and above zero, in the case's units. */
export async function readFrequencies(
  spec: FrequenciesSpec,
  read: CaseReader,
  path: KeyPath = ["frequencies"],
): Promise<number[]> {
  if (Array.isArray(spec)) {
    const listed: number[] = [];
    for (const [k, given] of spec.entries()) {
      const frequency = await read.positive([...path, k], given, "frequency");
      if (listed.includes(frequency)) {
        throw read.source.refuse([...path, k], `${given} is listed twice. Keep one.`);
      }
      listed.push(frequency);
    }
    return listed.sort((a, b) => a - b);
  }
  const from = await read.positive([...path, "from"], spec.from, "frequency");
  const to = await read.positive([...path, "to"], spec.to, "frequency");
  if (to <= from) {
    const message = '"to" is not above "from". Exchange them, or list a single frequency as ' +
      `[${JSON.stringify(spec.from)}].`;
    throw read.source.refuse([...path, "to"], message);
  }
  const spacing = (to - from) / (spec.points - 1);
  // Without the rounding, 0.3 would be written as 0.30000000000000004.
  return Array.from(
    { length: spec.points },
    (_, k) => Number((from + k * spacing).toPrecision(15)),
  );
}
