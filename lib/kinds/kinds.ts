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

/** Every kind of case. A new one needs a line here, and then `deno task reference`. */
export const KINDS: readonly CaseKind[] = [
  convergence,
  cfl,
  resonance,
  simulation,
];

/** Finds a case's kind and validates the case against that kind's schema. */
export function resolveCase(source: CaseSource): { kind: CaseKind; spec: unknown } {
  const head = z.looseObject({
    kind: z.enum(KINDS.map(({ name }) => name)).describe("It says what is computed."),
  });
  const { kind: name } = validate(source, head);
  const kind = KINDS.find((kind) => kind.name === name)!;
  return { kind, spec: validate(source, kind.schema) };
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

/** The text of each file that a result has besides its tables, by name. */
export function documentsOf(record: RunRecord): Record<string, string> {
  const { kind, spec } = resolveRecord(record);
  return kind.documents?.(spec, record) ?? {};
}

/** What the report shows of a result besides its tables. */
export function presentRecord(record: RunRecord): Presentation {
  const { kind, spec } = resolveRecord(record);
  return kind.present?.(spec, record) ?? {};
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
