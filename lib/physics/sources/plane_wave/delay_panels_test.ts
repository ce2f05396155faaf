import { assertAlmostEquals } from "@std/assert";
import fc from "fast-check";
import { delayPanels } from "./delay_panels.ts";

Deno.test("panels give a sine below their highest frequency, with two derivatives", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const property = (length, frequency, share) => {
    const omega = 2 * Math.PI * frequency;
    const delay = 3 + share * length;
    const panel = delayPanels(3, 3 + length, 1).find(({ to }) => delay < to);
    const derivatives = panel.at(delay);
    // Three slots stand for the value and the two derivatives at that delay.
    const loads = Array.from(
      { length: panel.count },
      (_, k) => ({ slots: Uint32Array.of(0, 1, 2), values: derivatives.map((row) => row[k]) }),
    );
    const nodes = panel.atNodes(loads);
    [1e-5, 1e-4, 1e-3].forEach((tolerance, order) => {
      const sum = nodes.reduce(
        (total, node) => total + node.load.values[order] * Math.sin(omega * node.delay),
        0,
      );
      const exact = omega ** order * Math.sin(omega * delay + order * Math.PI / 2);
      assertAlmostEquals(sum, exact, tolerance * (2 * Math.PI) ** order);
    });
  };
  const arbitraries = [between(1e-3, 20), between(0, 0.7), between(0, 0.999)];
  fc.assert(fc.property(...arbitraries, property), { seed: 1 });
});
