/** What the results at chosen frequencies share: their place in `run.json`, and their expectations. */
import { z } from "zod";
import type { KeyPath } from "../../../../case/source.ts";
import type { Finder } from "../../core/feature.ts";
import type { CoreCase, Keyed } from "../../core/keys.ts";
import { frequencySpan, readSpan } from "../../core/measures.ts";
import type { Model } from "../../core/model.ts";
import type { Measured, Outcome, Result } from "../../core/results.ts";
import { portNumber } from "../ports/measures.ts";
import type { PortsValues } from "../ports/network.ts";

/** `Own` is a feature's part of it. All is in the case's units. */
export type ChosenValues<Own> = Partial<PortsValues> & {
  /** `measured` has what the measures of all such features have found. */
  phasors: Own & { measured: Measured[][] };
};

/** The keys that choose the rows of an expectation, and those that give their values. */
export const choiceKeys = { at: frequencySpan, port: portNumber };
export const expectedValues = z.array(z.number()).min(1)
  .describe("One value for each row of `far_field.csv` or `power.csv`.");
export type Choice = Partial<Keyed<typeof choiceKeys>> & { of: string; values?: number[] };

/**
 * Gives a finder for the frequencies and the port that an expectation chooses. `find` gets the
 * indices of those frequencies, each of which has so many `rows`.
 */
export async function readChoice<Watched>(
  { at, port, values }: Choice,
  path: KeyPath,
  model: Model,
  { frequencies, rows }: { frequencies: number[]; rows: number },
  find: (watch: Watched, indices: number[]) => Measured[],
): Promise<Finder<Watched, Measured[]>> {
  if (port !== undefined && !model.turns.some(({ number }) => number === port)) {
    throw model.refuse(
      [...path, "port"],
      `the case drives no port ${port}. Drive it, or remove this key.`,
    );
  }
  const { first, last } = await readSpan(model, [...path, "at"], at, frequencies);
  const indices = [...frequencies.keys()].slice(first, last + 1);
  const count = indices.length * rows;
  if (values && values.length !== count) {
    const message = `there are ${values.length} values for ${count} rows. Give one for each.`;
    throw model.refuse([...path, "values"], message);
  }
  return (watch, { turn }) =>
    (port === undefined || port === turn?.number ? find(watch, indices) : [])
      .map(({ where, value }) => ({ where: turn ? `${where} from ${turn.name}` : where, value }));
}

export function relativeError(found: (number | null)[], expected: number[]): number {
  const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return largest(expected.map((value, k) => (found[k] ?? NaN) - value)) / largest(expected);
}

/** Each run's results, with its driven port if the case has ports. */
export function chosenRuns<Own>({ runs }: Outcome<CoreCase, ChosenValues<Own>>) {
  return runs.map(({ phasors, port, mesh_error }) => ({
    ...phasors,
    mesh_error,
    port: port?.driven ?? null,
  }));
}

export const ofPort = (port: number | null) => port ? ` of port ${port}` : "";

/** What the figures of a run start with. */
export function headingOf({ name, title }: Result, port: number | null) {
  return port ? { name: `${name}-port${port}`, title: `${title}, port ${port}` } : { name, title };
}
