import { presentRecord, sweptRecords } from "../kinds/kinds.ts";
import { labelled } from "../kinds/sweep/variants.ts";
import type { RunRecord } from "../results/record.ts";

/** What no single run could warn of, since it takes all of a case's runs to see it. */
export function lateWarningsOf(record: RunRecord): string[] {
  const warnings = record.case.sweep
    ? sweptRecords(record).flatMap((variant) =>
      presentRecord(variant.record).lateWarnings?.map((late) => labelled(variant, late)) ?? []
    )
    : presentRecord(record).lateWarnings ?? [];
  return warnings.map((warning) => `${record.name}: ${warning}`);
}
