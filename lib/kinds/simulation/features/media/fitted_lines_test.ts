/** Loss tangents and foils on parallel-plate lines, against the lines' equations. */
import { assertLess } from "@std/assert";
import { Frame } from "../../../../../testing/frame.ts";
import { brickMesh, distanceFrom, lumped, runOn } from "../../../../../testing/lines.ts";
import {
  add,
  complex,
  divide,
  fromPolar,
  multiply,
  scale,
  subtract,
} from "../../../../linalg/complex.ts";

const ONE = complex(1);
const across = (at) => ([, , z]) => z === at;
const PLATES = { bottom: ([, y]) => y === 0, top: ([, y]) => y === 1, near: across(0) };
const WALLS = { bottom: "pec", top: "pec", "*": "pmc" };

/** Of a wave in the admittance `own` that meets the admittance `load`. */
const reflection = (own, load) => divide(subtract(own, load), add(own, load));

/** What a load's admittance is at the other end of a line with μ = 1, for a complex index. */
function admittanceThrough(index, length, frequency, load) {
  const angle = 4 * Math.PI * frequency * length;
  const back = multiply(
    reflection(index, load),
    fromPolar(Math.exp(angle * index.im), -angle * index.re),
  );
  return multiply(index, reflection(ONE, back));
}

const [LOW, HIGH] = [0.01, 0.04];
/** Where ε′ is `epsilon`: what the case says, and what that means. */
const REFERENCES = {
  "below the band": [LOW / 20, LOW / 20],
  "near the band's top": [0.9 * HIGH, 0.9 * HIGH],
  "above the band": [8 * HIGH, 8 * HIGH],
  "in the band's geometric middle unless given": [undefined, Math.sqrt(LOW * HIGH)],
};

for (const [where, [given, meant]] of Object.entries(REFERENCES)) {
  Deno.test(`a loss tangent has its ε′ at a frequency ${where}`, async () => {
    const [epsilon, value, length] = [2.6, 0.08, 7];
    const frame = new Frame({ scale: 0.7, unit: "mm" });
    const mesh = brickMesh([1, 1, length], PLATES, {}, frame.point);
    const loss_tangent = { value, at: given && frame.frequency(given) };
    const spec = {
      mesh: { file: "held", unit: frame.unit },
      materials: { "*": { epsilon, loss_tangent } },
      boundaries: WALLS,
      ports: [lumped("near", frame.size("resistance"))],
      frequencies: [LOW, 0.017, 0.028, HIGH].map(frame.frequency),
    };
    const { network } = await runOn({ mesh, spec }, {});
    const angle = Math.atan(value);
    const distance = distanceFrom(network, (hertz) => {
      const frequency = hertz / frame.size("frequency");
      const size = epsilon / Math.cos(angle) * (frequency / meant) ** (-2 * angle / Math.PI);
      const index = fromPolar(Math.sqrt(size), -angle / 2);
      return { S11: reflection(ONE, admittanceThrough(index, length, frequency, complex(0))) };
    });
    assertLess(distance, 1e-3);
  });
}

Deno.test("a foil too narrow to be slit carries the current of both its sides, and a slit one of each", async () => {
  const [frequency, conductivity, mu] = [0.05, 2.5, 2];
  const [SCREEN, END] = [2, 9];
  const omega = 2 * Math.PI * frequency;
  const oneSide = fromPolar(Math.sqrt(conductivity / (omega * mu)), -Math.PI / 4);
  const bothSides = scale(2, oneSide);
  // The screen's second cell is foil, with all its corners on the rim. The rest is a sheet that has
  // the admittance of two sides at this frequency, so the screen is uniform.
  const mesh = brickMesh([4, 1, END + 1], {
    ...PLATES,
    foil: ([x, , z]) => z === END || z === SCREEN && (x === 1 || x === 2),
    left: ([x, , z]) => z === SCREEN && x <= 1,
    right: ([x, , z]) => z === SCREEN && x >= 2,
  });
  const sheet = { resistance: 1 / bothSides.re, inductance: -1 / (omega * bothSides.im) };
  const spec = {
    boundaries: { foil: { conductivity, mu }, left: sheet, right: sheet, ...WALLS },
    ports: [lumped("near", 1 / 4)],
    frequencies: [frequency],
  };
  const { network } = await runOn({ mesh, spec }, {});
  const atScreen = add(bothSides, admittanceThrough(ONE, END - SCREEN, frequency, oneSide));
  const S11 = reflection(ONE, admittanceThrough(ONE, SCREEN, frequency, atScreen));
  assertLess(distanceFrom(network, () => ({ S11 })), 1e-3);
});
