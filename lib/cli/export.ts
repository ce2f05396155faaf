import { join } from "node:path";
import { elementLabel, type ElementSpec, expandElement } from "../case/shared_schema.ts";
import type { SimulationCase } from "../kinds/simulation/schema.ts";
import type { CaseSource } from "../case/source.ts";
import type { StudyCase } from "../kinds/study_schema.ts";
import { matchIgnoringCase, quoteAll } from "../base/suggest.ts";
import type { Domain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { freeMatrix } from "../fem/free_matrix.ts";
import { buildSystem } from "../fem/system.ts";
import { prepareFolder, refuseUnstamped, writeAtomically } from "../base/files.ts";
import { matrixMarket } from "../formats/matrix_market.ts";
import { createProgress } from "../base/progress.ts";
import { VERSION } from "../base/package_files.ts";
import { resolveCase } from "../kinds/kinds.ts";
import { planLevels } from "../kinds/levels.ts";
import { withImpliedKeys } from "../kinds/simulation/implied_keys.ts";
import { readModel } from "../kinds/simulation/run/read.ts";
import { badFlag, chosenLevels, LEVELS_FLAG, OUT_FLAG, outDirectory } from "./flags.ts";
import { readCaseWithSettings, SET_FLAG } from "./set_flag.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

const MATRICES = ["K", "M"] as const;
/** The comment by which a file is known as one that `export` wrote, and may replace. */
const STAMP = /^% ?tetwave \S+, case /m;

interface CaseMesh {
  /** Absent for a simulation, which has one mesh. */
  level?: number;
  domain(): Domain;
  /** What a reader must know to get frequencies from the eigenvalues. */
  units?: string;
}

async function chooseMeshes(
  spec: StudyCase | SimulationCase,
  source: CaseSource,
  levels: number[] | undefined,
  warn: (message: string) => void,
): Promise<CaseMesh[]> {
  if (spec.kind !== "simulation") {
    const first = Array.isArray(spec.meshes) ? 1 : spec.meshes.levels[0];
    return (await planLevels(spec, source, { levels: levels ?? [first], warn })).levels;
  }
  if (levels) throw source.refuse([], "a simulation has one mesh. Leave --levels out.");
  const whole = await withImpliedKeys(spec, source);
  const { domain, scales } = await readModel(whole, { ...source, onDoubt: warn }, warn);
  const units = scales.si ? `The unit of time is ${scales.time} s.` : undefined;
  return [{ domain: () => domain, units }];
}

function chooseElements(spec: StudyCase | SimulationCase, typed?: string): ElementSpec[] {
  const elements = spec.kind === "simulation" ? [spec.element] : spec.elements;
  if (typed === undefined) return elements;
  const labels = elements.map(elementLabel);
  const chosen = matchIgnoringCase(typed, labels);
  if (!chosen) throw badFlag("element", `one of the case's elements, ${quoteAll(labels)}`, typed);
  return [elements[labels.indexOf(chosen)]];
}

/** As "EJ1star_gamma2" or "EJ1plus": a shell would expand the asterisk, and Windows refuses it. */
function fileStem(spec: ElementSpec): string {
  return elementLabel(spec).replace("*", "star").replace("EJ1+", "EJ1plus")
    .replace(/\(gamma=(.*)\)/, "_gamma$1");
}

export const exportMatrices: Verb = {
  name: "export",
  summary: "Write a case's stiffness and mass matrices in Matrix Market form.",
  operands: "CASE",
  flags: [
    SET_FLAG,
    OUT_FLAG,
    { ...LEVELS_FLAG, help: "The levels to write, as 3, 1-3 or 1,3 (the case's first)." },
    { name: "element", value: "NAME", help: "One of the case's elements (each of them)." },
  ],
  examples: [
    ["cases/cfl.jsonc --levels 2", "K and M of each element on level 2"],
    ["cases/cfl.jsonc --levels 3 --element EJ1", "one pair of matrices"],
  ],
  async run(invocation) {
    const { operands: [path], values } = invocation;
    const progress = createProgress();
    const levels = chosenLevels(invocation);
    const source = await readCaseWithSettings(userPath(path), invocation);
    if (source.warning) progress.warn(source.warning);
    const spec = resolveCase(source).spec as StudyCase | SimulationCase;
    if (spec.sweep) {
      const mend = `Choose one with --set sweep=null --set ${spec.sweep.key}=VALUE.`;
      throw source.refuse(["sweep"], `a sweep has matrices for each of its values. ${mend}`);
    }
    const elements = chooseElements(spec, values.element);
    const meshes = await chooseMeshes(spec, source, levels, progress.warn);
    const folder = join(outDirectory(invocation), source.name);
    const runs = meshes.flatMap((mesh) =>
      elements.map((element) => {
        const level = mesh.level === undefined ? "" : `_level${mesh.level}`;
        return { ...mesh, element, stem: fileStem(element) + level };
      })
    );
    const fileOf = (stem: string, matrix: string) => join(folder, `${stem}_${matrix}.mtx`);
    for (const { stem } of runs) {
      for (const matrix of MATRICES) await refuseUnstamped(fileOf(stem, matrix), STAMP);
    }
    await prepareFolder(folder);
    for (const { domain, units, element, stem } of runs) {
      const system = buildSystem(domain(), createElement(expandElement(element)));
      const names = { K: "stiffness", M: system.element.lumped ? "lumped mass" : "exact mass" };
      for (const matrix of MATRICES) {
        const file = fileOf(stem, matrix);
        const what = names[matrix];
        const comments = [
          `tetwave ${VERSION}, case ${source.name}, ${stem}: the ${what} on the free unknowns.`,
          ...units ? [units] : [],
        ];
        await writeAtomically(file, matrixMarket(freeMatrix(system, matrix), comments));
        console.log("%s: %s, %d unknowns", shownPath(file), what, system.unknowns);
      }
    }
    return 0;
  },
};
