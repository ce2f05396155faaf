/** What `run.json` holds of the ports. */
import type { SMeasure } from "./s_measures.ts";

/** In the case's units. */
export type PortSummary = {
  description: string;
  cut_off: number;
  /** [frequencies] What its waves are referred to. */
  impedances: number[];
};

/** What one driven port's run stores. */
export type PortValues = {
  /** Counted from 1. */
  driven: number;
  tolerance: number;
  /** How far its column of S may be from that of an endless run. */
  error: number;
  settled: boolean;
  /** [ports][2 × frequencies] Real and imaginary parts, for a generator of unit amplitude. */
  incoming: number[][];
  outgoing: number[][];
  /** What all runs share. The first stores it. */
  network?: { frequencies: number[]; ports: PortSummary[]; measures: SMeasure[] };
};
