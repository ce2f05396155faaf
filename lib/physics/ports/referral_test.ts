import { assertAlmostEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import {
  add,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  scale,
  subtract,
} from "../../linalg/complex.ts";
import { magnification, referred } from "./referral.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const polar = (most, angle) =>
  fc.tuple(between(0.1, most), between(-angle, angle)).map((parts) => fromPolar(...parts));
const reflected = (z, own) => divide(subtract(z, own), add(z, own));

function referredReflection(reflection, referral) {
  const { incoming, outgoing } = referred({ incoming: complex(1), outgoing: reflection }, referral);
  return divide(outgoing, incoming);
}

Deno.test("a load behind a lossy line is recovered from what the line's far end sees", () => {
  const line = [polar(5, 0.7), between(-4, 4), between(0, 1)];
  const property = fc.property(
    polar(9, 1.5),
    between(0.2, 5),
    ...line,
    (load, reference, impedance, beta, alpha) => {
      // The telegrapher's equations, with cosh and sinh of (α + iβ) times the length.
      const cosh = complex(Math.cosh(alpha) * Math.cos(beta), Math.sinh(alpha) * Math.sin(beta));
      const sinh = complex(Math.sinh(alpha) * Math.cos(beta), Math.cosh(alpha) * Math.sin(beta));
      const voltage = add(multiply(cosh, load), multiply(sinh, impedance));
      const current = add(cosh, divide(multiply(sinh, load), impedance));
      const seen = reflected(divide(voltage, current), impedance);
      const found = referredReflection(seen, {
        impedance,
        travel: complex(beta, -alpha),
        reference,
      });
      assertLess(magnitude(subtract(found, reflected(load, complex(reference)))), 1e-11);
    },
  );
  fc.assert(property, { seed: 1 });
});

Deno.test("the magnification is that of the worst passive reflection", () => {
  const referral = { impedance: complex(120), travel: complex(0.8, -0.3), reference: 50 };
  const factors = Array.from({ length: 720 }, (_, k) => {
    const total = fromPolar(Math.exp(-0.6), Math.PI * k / 360);
    const [a, b] = [total, scale(1 - 1e-7, total)].map((s) => referredReflection(s, referral));
    return magnitude(subtract(a, b)) / (1e-7 * magnitude(total));
  });
  assertAlmostEquals(magnification([referral]) / Math.max(...factors), 1, 1e-3);
});
