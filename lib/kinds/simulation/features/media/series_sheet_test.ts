import { assertLess } from "@std/assert";
import { distanceFrom, layeredLine, runOn } from "../../../../../testing/lines.ts";
import { complex, divide, fromPolar, multiply } from "../../../../linalg/complex.ts";

const LENGTH = 2;

for (
  const values of [
    { resistance: 0.3, inductance: 2, capacitance: 7 },
    { resistance: 0.4, capacitance: 3 },
    { resistance: 0.4, inductance: 5 },
    { resistance: 0, inductance: 4, capacitance: 5 },
    { capacitance: 3 },
    { resistance: 2.5 },
    // These are far faster than the time step.
    { resistance: 1e-5, capacitance: 3 },
    { inductance: 1e-7, capacitance: 3 },
  ]
) {
  Deno.test(`a line ends in ${JSON.stringify(values)} in series`, async () => {
    const { mesh, spec } = layeredLine(Array(LENGTH).fill(1), [1, 1]);
    const { network } = await runOn({ mesh, spec }, {
      boundaries: { ...spec.boundaries, far: { ...values, series: true } },
      ports: [spec.ports[0]],
      frequencies: [0.01, 0.03, 0.05],
    });
    const { resistance = 0, inductance = 0, capacitance = Infinity } = values;
    const error = distanceFrom(network, (f) => {
      const omega = 2 * Math.PI * f;
      const reactance = omega * inductance - 1 / (omega * capacitance);
      const atLoad = divide(complex(resistance - 1, reactance), complex(resistance + 1, reactance));
      return { S11: multiply(atLoad, fromPolar(1, -2 * omega * LENGTH)) };
    });
    assertLess(error, 2e-3);
  });
}
