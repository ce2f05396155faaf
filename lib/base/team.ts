/**
 * The processes that share one computation. All run the same program, and must call a team's
 * methods in the same order. Process 0 is the leader, which writes the small files.
 */
import { InputError, RunError } from "./errors.ts";

/** An array that goes to, or comes from, another process. */
export interface Parcel {
  peer: number;
  values: Float64Array;
}

export interface Team {
  readonly rank: number;
  readonly size: number;
  /** How many of the processes run on this one's machine. */
  readonly onThisMachine: number;
  /** The library that joins them, for a reader. */
  readonly library?: string;
  /** Folds each entry over the processes in the order of their ranks, so all get the same digits. */
  combine(values: Float64Array, fold: (a: number, b: number) => number): Float64Array;
  /** The leader's bytes. */
  broadcast(bytes?: Uint8Array): Uint8Array;
  /** Sends `outgoing[rank]` to each process, and returns what each has sent here. */
  trade(outgoing: readonly Float64Array[]): Float64Array[];
  /** Starts transfers whose lengths both ends know. Only those ends take part. The result waits. */
  post(sent: readonly Parcel[], received: readonly Parcel[]): () => void;
}

export const ALONE: Team = {
  rank: 0,
  size: 1,
  onThisMachine: 1,
  combine: (values) => values,
  broadcast: (bytes) => bytes!,
  trade: (outgoing) => [...outgoing],
  post: () => () => {},
};

let joined: Team | undefined;

/** The team of a command with --mpi. Like MPI's own, it belongs to the whole process. */
export function world(): Team | undefined {
  return joined;
}

export function joinWorld(team: Team): void {
  joined = team;
}

export function isLeader(team = world()): boolean {
  return (team?.rank ?? 0) === 0;
}

/** The share of the world's processes that run on this machine. */
export function shareOfMachine(): number {
  return joined ? joined.onThisMachine / joined.size : 1;
}

/** Replaces each entry by its sum over the processes. */
export function sumEach(team: Team, values: Float64Array): Float64Array {
  return team.combine(values, (a, b) => a + b);
}

export function total(team: Team, value: number): number {
  return sumEach(team, Float64Array.of(value))[0];
}

export function greatest(team: Team, value: number): number {
  return team.combine(Float64Array.of(value), Math.max)[0];
}

export function least(team: Team, value: number): number {
  return team.combine(Float64Array.of(value), Math.min)[0];
}

export function anywhere(team: Team, holds: boolean): boolean {
  return greatest(team, Number(holds)) > 0;
}

/** Returns once every process has come this far. */
export function meet(team: Team): void {
  total(team, 0);
}

/** The leader gets every process's values, and the others get empty arrays. */
export function gather(team: Team, values: Float64Array): Float64Array[] {
  const none = new Float64Array(0);
  return team.trade(Array.from({ length: team.size }, (_, rank) => rank === 0 ? values : none));
}

/** Only the leader acts. All get its result, which must survive JSON, or throw its refusal. */
export async function fromLeader<T>(team: Team, action: () => T | Promise<T>): Promise<T> {
  if (team.size === 1) return await action();
  let outcome: { value?: T; refusal?: string; isInput?: boolean } = {};
  let own: Error | undefined;
  try {
    if (isLeader(team)) outcome = { value: await action() };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    own = error;
    outcome = { refusal: error.message, isInput: error instanceof InputError };
  }
  const bytes = team.broadcast(new TextEncoder().encode(JSON.stringify(outcome)));
  const { value, refusal, isInput }: typeof outcome = JSON.parse(new TextDecoder().decode(bytes));
  if (refusal === undefined) return value as T;
  throw own ?? (isInput ? new InputError(refusal) : new RunError(refusal));
}
