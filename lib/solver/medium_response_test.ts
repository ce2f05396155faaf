import { assertAlmostEquals } from "@std/assert";
import { branchResponse } from "./medium_response.ts";

Deno.test("a branch's response to a cosine settles on Re(Y e^(iωt)), however stiff it is", () => {
  const step = 0.05;
  const omega = 2;
  for (
    const branch of [
      { inductance: 0, resistance: 0.5, elastance: 1 },
      { inductance: 0, resistance: 1e-4, elastance: 1 },
      { inductance: 0.5, resistance: 1, elastance: 0 },
      { inductance: 0.3, resistance: 1, elastance: 2 },
    ]
  ) {
    const { inductance, resistance, elastance } = branch;
    const currents = branchResponse(branch, (i) => Math.cos(omega * i * step / 4), step, 400);
    const reactance = omega * inductance - elastance / omega;
    const size = 1 / Math.hypot(resistance, reactance);
    // A parabola's slope is of second order, and a stiff branch's current is that slope.
    const tolerance = resistance < 0.1 ? 3e-4 : 1e-6;
    for (let n = 300; n < 400; n++) {
      const exact = size * Math.cos(omega * n * step - Math.atan2(reactance, resistance));
      assertAlmostEquals(currents[n], exact, tolerance * size);
    }
  }
});
