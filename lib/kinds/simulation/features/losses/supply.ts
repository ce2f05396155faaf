/** The loads that feed a run, as those of the steady source that its transforms stand for. */
import { complex, divide, multiply } from "../../../../linalg/complex.ts";
import { cyclesPerStep, stepSum } from "../../../../physics/leapfrog.ts";
import type { SteadyLoad } from "../../../../physics/power_balance.ts";
import { sourceWindows } from "../../../../physics/sources/source.ts";
import type { Load } from "../../../../solver/series.ts";
import { type Run, stateOf, watchOf } from "../../core/feature.ts";
import { refusingNotFinite } from "../../core/formulas.ts";
import { commonStretch } from "../../core/sampling.ts";
import { powerUnit, steadySource } from "../phasors/steady.ts";
import { ports } from "../ports/ports.ts";
import { sourcesOf } from "../sources/sources.ts";

export interface Supply {
  vectors: Load[];
  /** For a run that has ended. */
  at(frequency: number): SteadyLoad[];
}

export function supplyOf(run: Run): Supply {
  const { engine, model, system, schedule: { step }, turn } = run;
  const network = stateOf(model, ports);
  if (network) {
    const driven = turn!.number - 1;
    const vector = network.ports[driven].port.couple(system).drive;
    const at = (frequency: number) => {
      // The load is iωJ, with the current that sends in a wave of 1 W.
      const { incoming } = watchOf(run, ports)!.wavesAt(frequency)[driven];
      const rate = complex(0, 2 * Math.PI * frequency * Math.sqrt(2 / powerUnit(model)));
      return [{ vector, amplitude: divide(rate, incoming) }];
    };
    return { vectors: [vector], at };
  }
  // Every source is a pulse, which its first window holds.
  const span = { step, first: 0, end: commonStretch(run).first + 1 };
  const windows = sourcesOf(model).map((source, i) => {
    const all = sourceWindows(engine.host, system, source, span);
    return refusingNotFinite(model, ["sources", i], () => all.next()).value!;
  });
  const at = (frequency: number) => {
    const { factor } = steadySource(run)(frequency);
    const cycles = cyclesPerStep(frequency, step);
    return windows.flatMap((window) =>
      window.vectors.map((vector, k) => {
        const sum = stepSum((n) => window.amplitude(n, k), window.end, cycles);
        return { vector, amplitude: multiply(factor, sum) };
      })
    );
  };
  return { vectors: windows.flatMap(({ vectors }) => vectors), at };
}
