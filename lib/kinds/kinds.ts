import { z } from "zod";
import { caseFromObject, type CaseSource } from "../case/source.ts";
import { validate } from "../case/validate.ts";
import type { DisplayTable } from "../base/display.ts";
import type { Presentation } from "../results/presentation.ts";
import type { RunRecord } from "../results/record.ts";
import { cfl } from "./cfl/cfl.ts";
import { convergence } from "./convergence/convergence.ts";
import type { CaseKind } from "./kind.ts";
import { resonance } from "./resonance/resonance.ts";
import { simulation } from "./simulation/simulation.ts";
import { splitRecord, sweptKind } from "./sweep/sweep.ts";
import { readSweep, variantsOf } from "./sweep/variants.ts";

/** Every kind of case. A new one needs a line here, and then `deno task reference`. */
export const KINDS: readonly CaseKind[] = [
  convergence,
  cfl,
  resonance,
  simulation,
];

function kindOf(source: CaseSource): CaseKind {
  const names = z.enum(KINDS.map(({ name }) => name)).describe("It says what is computed.");
  const { kind: name } = validate(source, z.looseObject({ kind: names }));
  return KINDS.find((kind) => kind.name === name)!;
}

/**
 * Finds a case's kind and validates the case against that kind's schema. A case with a sweep is
 * validated with each value, and its `spec` has the first.
 */
export function resolveCase(source: CaseSource): { kind: CaseKind; spec: unknown } {
  const kind = kindOf(source);
  const sweep = readSweep(source);
  if (!sweep) return { kind, spec: validate(source, kind.schema) };
  const [first] = variantsOf(source, sweep).map((variant) => validate(variant.source, kind.schema));
  return { kind: sweptKind(kind, sweep), spec: { ...first as object, sweep } };
}

/** The result of each value of a sweep, as that of a case of its own. None without a sweep. */
export function sweptRecords(record: RunRecord): ReturnType<typeof splitRecord> {
  return record.case.sweep ? splitRecord(kindOf(caseFromObject(record.case)), record) : [];
}

/** The kind and the case of a stored result. */
export function resolveRecord(record: Pick<RunRecord, "name" | "case">) {
  return resolveCase(caseFromObject(record.case, `the stored case ${record.name}`));
}

/** The tables that a reader of a result is shown. */
export function displayTables(record: RunRecord): DisplayTable[] {
  const { kind, spec } = resolveRecord(record);
  return kind.display(spec, record);
}

/** Those of the report, which has room for more. */
export function reportTables(record: RunRecord): DisplayTable[] {
  const { kind, spec } = resolveRecord(record);
  return kind.displayInFull?.(spec, record) ?? kind.display(spec, record);
}

/** The text of each file that a result has besides its tables, by name. */
export function documentsOf(record: RunRecord): Record<string, string> {
  const { kind, spec } = resolveRecord(record);
  return kind.documents?.(spec, record) ?? {};
}

/** What the report shows of a result besides its tables. */
export function presentRecord(record: RunRecord): Presentation {
  const { kind, spec } = resolveRecord(record);
  const shown = kind.present?.(spec, record) ?? {};
  return { ...shown, warnings: [...record.warnings ?? [], ...shown.warnings ?? []] };
}

export const SCHEMA_FILE = "case.schema.json";

/** The JSON Schema of a case file of any kind, for editors. */
export function caseJsonSchema(): object {
  const schema = z.union(KINDS.map((kind) => kind.schema)).meta({ title: "A tetwave case" });
  return {
    ...z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" }),
    // Visual Studio Code reads these two.
    allowComments: true,
    allowTrailingCommas: true,
  };
}
