import { assertNear } from "../../../testing/systems.ts";
import { RingingFit } from "./ringing_fit.ts";

const WANTED = { frequency: 0.02, decay: 1e-3 };
const STRETCH = { first: 17, end: 1017, stride: 5 };

/** The amplitude that is found for 3 − 2i, beside another tone and a constant. */
function amplitudeBeside(other, others) {
  const fit = new RingingFit({ slots: Uint32Array.of(0), size: 1 }, STRETCH, [{
    tone: WANTED,
    others,
  }]);
  for (let n = fit.nextSample(0); n < Infinity; n = fit.nextSample(n + 1)) {
    const m = n - STRETCH.first;
    const wave = ({ frequency, decay }, re, im) => {
      const angle = 2 * Math.PI * frequency * m;
      return Math.exp(-decay * m) * (re * Math.cos(angle) - im * Math.sin(angle));
    };
    fit.add(n, Float64Array.of(wave(WANTED, 3, -2) + wave(other, 5, 1) + 4));
  }
  const { real, imag } = fit.phasor(0);
  return [real[0], imag[0]];
}

Deno.test("the window keeps a distant tone and a static field out", () => {
  assertNear(amplitudeBeside({ frequency: 0.0305, decay: 0 }, []), [3, -2], 1e-3, "amplitude");
});

Deno.test("a tone that is too near for the window is fitted out if it is known", () => {
  const near = { frequency: 0.0205, decay: 0 };
  assertNear(amplitudeBeside(near, [near]), [3, -2], 1e-3, "amplitude");
});
