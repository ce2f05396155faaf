/** The user's own device: signals, energy, resonances, fields and S-parameters. */
import type { CaseKind } from "../kind.ts";
import { DIGITS_NOTE } from "./accuracy.ts";
import { advise } from "./advice.ts";
import { answerOf } from "./answer.ts";
import { drawSignals, presentSimulation } from "./figures.ts";
import { readModel } from "./model.ts";
import { phasorFigures } from "./phasors/figures.ts";
import { concludeWithPhasors, displayPhasors, phasorTableFiles } from "./phasors/results.ts";
import { drawPortSignals, presentNetwork } from "./ports/figures.ts";
import {
  concludeNetwork,
  displayNetwork,
  networkDocuments,
  networkFiles,
} from "./ports/results.ts";
import { concludeSimulation, displaySimulation } from "./results.ts";
import { SimulationRun } from "./run.ts";
import { type SimulationCase, simulationSchema } from "./schema.ts";
import { describeSetUp } from "./set_up_words.ts";
import { checkPlanes } from "./view/slices.ts";
import { readViews } from "./view/stored.ts";

export const simulation: CaseKind<SimulationCase> = {
  name: "simulation",
  schema: simulationSchema,
  async plan(spec, source, { warn }) {
    // A doubt is voiced at once, since it may explain a refusal that follows.
    const doubts = new Set<string>();
    const onDoubt = (doubt: string) => {
      if (!doubts.has(doubt)) warn(doubt);
      doubts.add(doubt);
    };
    const model = await readModel(spec, { ...source, onDoubt }, warn);
    checkPlanes(model);
    const advice = [...advise(model)];
    advice.forEach((warning) => warn(warning));
    const straight = { ...spec, mesh: { ...spec.mesh, curved: false } };
    const readStraight = () => readModel(straight, source, () => {});
    const shared = { advice: [...doubts, ...advice], said: new Set<string>() };
    const { network } = model;
    const models = network?.driven.map((driven) => ({ ...model, driven })) ?? [model];
    const resonanceFiles = spec.resonances ? ["resonances.csv"] : [];
    return {
      spec: model.spec,
      inputs: model.inputs,
      runs: models.map((one) => new SimulationRun(one, shared, readStraight)),
      files: [
        ...network ? networkFiles(source.name, network.driven.length) : resonanceFiles,
        ...phasorTableFiles(spec),
      ],
    };
  },
  conclude: (spec, results, precision) =>
    concludeWithPhasors(
      spec,
      results,
      (rest) =>
        spec.ports ? concludeNetwork(rest, results) : concludeSimulation(rest, results, precision),
    ),
  documents: (spec, record) => spec.ports ? networkDocuments(record) : {},
  display: (
    spec,
    record,
  ) => [
    ...spec.ports ? displayNetwork(record) : displaySimulation(spec, record),
    ...displayPhasors(record),
  ],
  present(spec, record) {
    const rest = spec.ports ? presentNetwork(record) : presentSimulation(spec, record);
    return {
      ...rest,
      figures: [...rest.figures ?? [], ...phasorFigures(record)],
      answer: answerOf(spec, record),
      paragraphs: spec.ports || spec.resonances ? [DIGITS_NOTE] : [],
      facts: describeSetUp(spec, record),
    };
  },
  drawSeries: (spec, ...stored) => (spec.ports ? drawPortSignals : drawSignals)(spec, ...stored),
  readViews: (_spec, record, folder) => readViews(record, folder),
};
