/** The user's own device: signals, energy, resonances and fields. */
import type { CaseKind } from "../kind.ts";
import { advise } from "./advice.ts";
import { drawSignals, presentSimulation } from "./figures.ts";
import { readModel } from "./model.ts";
import { concludeSimulation, displaySimulation } from "./results.ts";
import { SimulationRun } from "./run.ts";
import { type SimulationCase, simulationSchema } from "./schema.ts";

export const simulation: CaseKind<SimulationCase> = {
  name: "simulation",
  schema: simulationSchema,
  async plan(spec, source, { warn }) {
    const model = await readModel(spec, source, warn);
    const advice = [...advise(model)];
    advice.forEach((warning) => warn(warning));
    const straight = { ...spec, mesh: { ...spec.mesh, curved: false } };
    const readStraight = () => readModel(straight, source, () => {});
    return {
      spec: model.spec,
      inputs: model.inputs,
      runs: [new SimulationRun(model, advice, readStraight)],
      files: spec.resonances ? ["resonances.csv"] : [],
    };
  },
  conclude: concludeSimulation,
  display: displaySimulation,
  present: presentSimulation,
  drawSeries: drawSignals,
};
