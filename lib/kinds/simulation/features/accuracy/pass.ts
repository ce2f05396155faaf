/** One pass: the case on one mesh, as runs that write into the pass's folder and keep quiet. */
import { join } from "node:path";
import { RunError } from "../../../../base/errors.ts";
import { writeAtomically } from "../../../../base/files.ts";
import type { MeshFile } from "../../../../case/mesh_file.ts";
import type { CaseSource } from "../../../../case/source.ts";
import type { CaseKind, Forecast, PlannedRun, RunContext, RunOutcome } from "../../../kind.ts";
import type { SizedMesh } from "../../core/load_mesh.ts";
import { type MeshOfGmsh, nameOfMesh } from "../../core/mesh_key.ts";
import { readCellErrors } from "../indicator/cell_errors.ts";
import { portTurn } from "../ports/network.ts";
import { holdsInterrupted, MESH_FILE, passFolder } from "./files.ts";
import { type AccuracyCase, goalOf } from "./goal.ts";
import type { PassValues } from "./quantities.ts";
import { BRIEFS, type Survey, toleranceFor } from "./set_up.ts";

/** What the passes of a case share. `kind` knows nothing of passes. */
export interface Subject {
  kind: CaseKind<AccuracyCase>;
  spec: AccuracyCase & { mesh: MeshOfGmsh };
  source: CaseSource;
}

/** Its warnings are free of this machine's paths. `isKept` says that an earlier command made it. */
export type PassMesh = Required<MeshFile> & SizedMesh & { isKept?: boolean };

export class PlannedPass {
  runs: PlannedRun[] = [];
  resultFiles: string[] = [];
  /** What has been warned of. It stands only if this pass is the last. */
  readonly doubts = new Set<string>();
  readonly #case: AccuracyCase;
  /** The time before the runs, which the first of them is charged with. */
  #preparing = 0;
  /** By the run's place, unless an earlier command has made the run. */
  readonly #series: RunOutcome["series"][] = [];

  /** `leverage` is how many times S changes more than a frequency. */
  constructor(
    private readonly subject: Subject,
    readonly number: number,
    readonly mesh: PassMesh,
    leverage = 1,
  ) {
    const { spec } = subject;
    const { mesh: given } = spec;
    // A file's numbers and size would be refused for a mesh that is handed over.
    const own = "shapes" in given ? given : { file: given.file, unit: given.unit };
    const time = spec.ports ? { ...spec.time, tolerance: toleranceFor(spec) } : spec.time;
    // Without the limits, so that --resume lets them change.
    this.#case = { ...spec, accuracy: goalOf(spec).within, mesh: own, time };
    BRIEFS.set(this.#case, { leverage });
  }

  /** There is one once the media have been read, even if the case was refused after that. */
  get survey(): Survey | undefined {
    return BRIEFS.get(this.#case)!.survey;
  }

  /** `begun` is when the making of its mesh began. */
  async plan(begun: number): Promise<void> {
    const { kind, spec, source } = this.subject;
    const meshes = new Map([[spec.mesh.file ?? nameOfMesh(spec.mesh), {
      ...this.mesh,
      warnings: [],
    }]]);
    const warn = (message: string) => void this.doubts.add(message);
    this.mesh.warnings.forEach(warn);
    const { runs, files = [] } = await kind.plan(this.#case, { ...source, meshes }, { warn });
    this.resultFiles = files;
    this.runs = runs.map((run, place) => this.#own(run, place));
    this.#preparing += performance.now() - begun;
  }

  /** [tetrahedra] η², summed over the runs. */
  async cellErrors(runs: PassValues[], caseFolder?: string): Promise<Float64Array> {
    const sums = new Float64Array(runs[0].tetrahedra);
    for (const [place, { port, mesh_error }] of runs.entries()) {
      if (!mesh_error) continue;
      const turn = port ? portTurn(port.driven).folder : "";
      const folder = caseFolder && join(caseFolder, passFolder(this.number), turn);
      const found = await readCellErrors({ series: this.#series[place], folder });
      const isOwn = found?.squares.length === this.survey!.limits.length;
      if (!isOwn) throw new RunError(`${folder} has lost its files. Run the command again.`);
      found.squares.forEach((square, cell) => {
        sums[cell] += square;
      });
    }
    return sums;
  }

  #within(context: RunContext, place: number): RunContext {
    const { folder: outer, clearOwnFiles: clear } = context;
    const folder = outer && join(outer, passFolder(this.number));
    const clearOwnFiles = async (inner: string, isInterrupted: boolean) => {
      // The first run of all makes way for the others, so no pass of another case stays.
      if (this.number === 1 && place === 0) await clear?.(outer!, await holdsInterrupted(outer!));
      else await clear?.(inner, isInterrupted);
      if (place === 0) await writeAtomically(join(folder!, MESH_FILE), this.mesh.bytes);
    };
    const warn = (message: string) =>
      folder && message.startsWith(folder) ? context.warn(message) : void this.doubts.add(message);
    const resume = context.resume && (this.number === 1 || this.mesh.isKept === true);
    return { ...context, folder, clearOwnFiles, warn, resume };
  }

  #own(run: PlannedRun, place: number): PlannedRun {
    const { number } = this;
    const check = async (context: RunContext): Promise<Forecast> => {
      const begun = performance.now();
      const { lines, diskBytes, files } = (await run.check!(this.#within(context, place)))!;
      this.#preparing += performance.now() - begun;
      const isFirst = place === 0;
      const doubts = isFirst ? [...this.doubts].map((doubt) => `on this mesh: ${doubt}`) : [];
      const names = [...files!(), ...isFirst ? [MESH_FILE] : []];
      return {
        lines: [...lines, ...doubts],
        diskBytes: diskBytes + (isFirst ? this.mesh.bytes.length : 0),
        files: () => names.map((name) => `${passFolder(number)}/${name}`),
      };
    };
    let checked: Promise<Forecast> | undefined;
    return {
      id: this.subject.spec.ports ? `pass ${number}, ${run.id}` : `pass ${number}`,
      cost: run.cost,
      check(context) {
        checked ??= check(context);
        return checked;
      },
      execute: async (context) => {
        const { values, seconds, series } = await run.execute(this.#within(context, place));
        this.#series[place] = series;
        const warnings = [...this.mesh.warnings, ...(values as PassValues).warnings];
        const preparing = place === 0 ? this.#preparing / 1000 : 0;
        return {
          values: { ...values, warnings, pass: number },
          seconds: { ...seconds, preparing },
          series,
        };
      },
    };
  }
}
