/** What the results at chosen frequencies are planned from. */
import type { CaseSource } from "../../../case/source.ts";
import type { Scales } from "../../../case/units.ts";
import type { Domain } from "../../../fem/domain.ts";
import type { Source } from "../../../physics/sources/source.ts";
import type { Network } from "../ports/network.ts";
import type { SimulationCase } from "../schema.ts";

/** The parts of a model that are read before them. */
export interface Setting {
  spec: SimulationCase;
  source: CaseSource;
  scales: Scales;
  domain: Domain;
  sources: Source[];
  initial?: object;
  network?: Network;
  /** In the case's units. */
  end: number;
}
