/**
 * Maxwell's equations in time on tetrahedra, with Egger and Radu's second order mass-lumped
 * elements. {@linkcode runCase} computes a case as the `tetwave run` command does.
 *
 * @module
 */
import { fileURLToPath } from "node:url";
import { caseFromObject, readCaseFile } from "./lib/case/source.ts";
import { InputError } from "./lib/base/errors.ts";
import { SILENT } from "./lib/base/progress.ts";
import { runStudy } from "./lib/study/study.ts";

export { InputError, RunError } from "./lib/base/errors.ts";

/** How to run a case. The options are those of the command line. */
export interface RunOptions {
  /** The result files go to `out/NAME/`; NAME is "case" for an object. Without it none are kept. */
  out?: string;
  /** These levels, rising, in place of the case's own. */
  levels?: readonly number[];
  /** What steps in time: the CPU unless given. */
  backend?: "cpu" | "gpu";
  /** The arithmetic: f64 where the device has it. */
  precision?: "f64" | "f32";
  /** How many CPU threads work: one for each core unless given. */
  threads?: number;
}

/** How one expectation of a case fared. */
export interface Verdict {
  /** The expectation in words. */
  claim: string;
  /** What was measured, as in "l2_eoc of EJ1". */
  subject: string;
  /** "not checked" if no level that was run can test it. */
  status: "pass" | "fail" | "not checked" | "limited by precision";
  /** The range that passes. */
  between: [number, number];
  /** The values that were held against the range; `null` is a missing or non-finite one. */
  checks: { where: string; value: number | null; status: Verdict["status"] }[];
}

/** What a case gave. */
export interface CaseResult {
  /** The rows of each table, by the name of its CSV file: "convergence", "cfl", ... */
  tables: Record<string, Record<string, string | number | null>[]>;
  /** One for each expectation and element. A failure is reported here and throws nothing. */
  verdicts: Verdict[];
  /** What the command line would have warned of. */
  warnings: string[];
}

function checkOptions({ levels, threads = 1, backend = "cpu", precision = "f64" }: RunOptions) {
  const rise = (k: number, i: number) => Number.isInteger(k) && k > (levels?.[i - 1] ?? -1);
  const rules: [holds: boolean, rule: string][] = [
    [!levels || levels.length > 0 && levels.every(rise), "levels must be rising whole numbers"],
    [Number.isInteger(threads) && threads > 0, "threads must be a positive whole number"],
    [["cpu", "gpu"].includes(backend), 'backend must be "cpu" or "gpu"'],
    [["f64", "f32"].includes(precision), 'precision must be "f64" or "f32"'],
  ];
  for (const [holds, rule] of rules) if (!holds) throw new InputError(`the option ${rule}.`);
}

/**
 * Computes a case, given as the path or URL of a file or as an object of the same form. It needs the
 * read and write permissions, and prints nothing.
 *
 * @example The CFL constant of the lumped element on a coarse cube
 * ```ts
 * import { assert, assertEquals } from "@std/assert";
 * import { runCase } from "@tetwave/tetwave";
 *
 * const { tables, verdicts } = await runCase({
 *   kind: "cfl",
 *   meshes: { cube: "jittered", levels: [1] },
 *   elements: ["EJ1"],
 *   expect: [{ of: "c", between: [0.03, 0.06] }],
 * });
 * assert(Number(tables.cfl[0].lambda_max) > 0);
 * assertEquals(verdicts[0].status, "pass");
 * ```
 *
 * @example Bad input is refused before anything is computed
 * ```ts
 * import { assertRejects } from "@std/assert";
 * import { InputError, runCase } from "@tetwave/tetwave";
 *
 * await assertRejects(() => runCase({ kind: "clf" }), InputError, 'Did you mean "cfl"?');
 * ```
 *
 * @throws {InputError} If the case or an option cannot be used.
 * @throws {RunError} If the computation cannot finish.
 */
export async function runCase(
  input: string | URL | object,
  options: RunOptions = {},
): Promise<CaseResult> {
  checkOptions(options);
  const { out, levels, backend = "cpu", precision, threads } = options;
  const path = input instanceof URL ? fileURLToPath(input) : input;
  const source = typeof path === "string" ? await readCaseFile(path) : caseFromObject(path);
  const warnings: string[] = [];
  const progress = { ...SILENT, warn: (message: string) => void warnings.push(message) };
  const directory = out ?? await Deno.makeTempDir({ prefix: "tetwave-" });
  try {
    const engine = { backend, precision, threads };
    const [{ tables, verdicts }] = await runStudy([source], {
      directory,
      levels,
      engine,
      progress,
    });
    return { tables: Object.fromEntries(tables.map((t) => [t.name, t.rows])), verdicts, warnings };
  } finally {
    if (out === undefined) await Deno.remove(directory, { recursive: true });
  }
}
