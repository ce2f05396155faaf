import { join } from "node:path";
import { elementLabel, type ElementSpec, expandElement } from "../case/shared_schema.ts";
import type { SimulationCase } from "../kinds/simulation/schema.ts";
import { type CaseSource, readCaseFile } from "../case/source.ts";
import type { StudyCase } from "../kinds/study_schema.ts";
import { matchIgnoringCase, quoteAll } from "../base/suggest.ts";
import type { Domain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { freeMatrix } from "../fem/free_matrix.ts";
import { buildSystem } from "../fem/system.ts";
import { prepareFolder, writeAtomically } from "../base/files.ts";
import { matrixMarket } from "../formats/matrix_market.ts";
import { createProgress } from "../base/progress.ts";
import { VERSION } from "../base/package_files.ts";
import { resolveCase } from "../kinds/kinds.ts";
import { planLevels } from "../kinds/levels.ts";
import { readModel } from "../kinds/simulation/model.ts";
import { badFlag, LEVELS_FLAG, OUT_FLAG, outDirectory, parseLevels } from "./flags.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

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
  const { domain, scales } = await readModel(spec, source, warn);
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

/** As "EJ1star_gamma2": a shell would expand the asterisk, and Windows refuses it. */
function fileStem(spec: ElementSpec): string {
  return elementLabel(spec).replace("*", "star").replace(/\(gamma=(.*)\)/, "_gamma$1");
}

export const exportMatrices: Verb = {
  name: "export",
  summary: "Write a case's stiffness and mass matrices in Matrix Market form.",
  operands: "CASE",
  flags: [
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
    const levels = values.levels ? parseLevels(values.levels) : undefined;
    const source = await readCaseFile(userPath(path));
    if (source.warning) progress.warn(source.warning);
    const spec = resolveCase(source).spec as StudyCase | SimulationCase;
    const elements = chooseElements(spec, values.element);
    const meshes = await chooseMeshes(spec, source, levels, progress.warn);
    const folder = join(outDirectory(invocation), source.name);
    await prepareFolder(folder);
    for (const { level, domain, units } of meshes) {
      for (const element of elements) {
        const system = buildSystem(domain(), createElement(expandElement(element)));
        const stem = fileStem(element) + (level === undefined ? "" : `_level${level}`);
        const mass = system.element.lumped ? "lumped mass" : "exact mass";
        for (const [which, what] of [["K", "stiffness"], ["M", mass]] as const) {
          const file = join(folder, `${stem}_${which}.mtx`);
          const comments = [
            `tetwave ${VERSION}, case ${source.name}, ${stem}: the ${what} on the free unknowns.`,
            ...units ? [units] : [],
          ];
          await writeAtomically(file, matrixMarket(freeMatrix(system, which), comments));
          console.log("%s: %s, %d unknowns", shownPath(file), what, system.unknowns);
        }
      }
    }
    return 0;
  },
};
