/** Lines that end in the layer, whose strength must suit the speed of the waves in it. */
import { assertLess } from "@std/assert";
import {
  brickMesh,
  distanceBetween,
  distanceFrom,
  lumped,
  runOn,
} from "../../../../../testing/lines.ts";
import { add, complex, divide, fromPolar, multiply, scale } from "../../../../linalg/complex.ts";

const LENGTH = 7;
const DENSE = { epsilon: 12, mu: 3 };
const INDEX = Math.sqrt(DENSE.epsilon * DENSE.mu);
const IMPEDANCE = Math.sqrt(DENSE.mu / DENSE.epsilon);
/** In vacuum. */
const FREQUENCIES = [0.02, 0.05, 0.09];
const SLOW = FREQUENCIES.map((frequency) => frequency / INDEX);

/** `lines` lie on top of each other with a plate between, and the lowest has the port. */
async function networkOf({ lines = 1, isDense, impedance, frequencies }) {
  const plates = Array.from({ length: lines + 1 }, (_, k) => [`plate${k}`, ([, y]) => y === k]);
  const mesh = brickMesh([1, lines, LENGTH], {
    ...Object.fromEntries(plates),
    near: ([, y, z]) => z === 0 && y <= 1,
    far: ([, , z]) => z === LENGTH,
  }, isDense && { dense: isDense });
  const spec = {
    materials: { ...isDense && { dense: DENSE }, "*": {} },
    boundaries: {
      ...Object.fromEntries(plates.map(([name]) => [name, "pec"])),
      far: "pec",
      "*": "pmc",
    },
    pml: { thickness: 3, sides: ["zmax"] },
    ports: [lumped("near", impedance)],
    frequencies,
  };
  return (await runOn({ mesh, spec }, {})).network;
}

const emptyLine = (frequencies) => networkOf({ impedance: 1, frequencies });

Deno.test("a filled line has the echo of an empty one at the same wavelengths", async () => {
  const filled = await networkOf({ isDense: () => true, impedance: IMPEDANCE, frequencies: SLOW });
  assertLess(distanceBetween(filled, await emptyLine(FREQUENCIES)), 1e-4);
  assertLess(distanceFrom(filled, () => ({ S11: complex(0) })), 0.01);
});

Deno.test("the layer suits the material in it, and not the air before it", async () => {
  const AIR = 2;
  const network = await networkOf({
    isDense: ([, , z]) => z > AIR,
    impedance: 1,
    frequencies: SLOW,
  });
  const { real, imag } = (await emptyLine(FREQUENCIES)).s.S11;
  const step = (IMPEDANCE - 1) / (IMPEDANCE + 1);
  // Fresnel's reflection at the step, with the empty line's echo behind it.
  const expected = (frequency, k) => {
    const angle = 4 * Math.PI * frequency * AIR;
    const echo = multiply(complex(real[k], imag[k]), fromPolar(1, INDEX * angle));
    const atStep = divide(add(complex(step), echo), add(complex(1), scale(step, echo)));
    return { S11: multiply(atStep, fromPolar(1, -angle)) };
  };
  assertLess(distanceFrom(network, expected), 5e-4);
});

Deno.test("a dense material in the layer does not weaken it for the air beside it", async () => {
  const isDense = ([, y]) => y > 1;
  const network = await networkOf({ lines: 2, isDense, impedance: 1, frequencies: SLOW });
  assertLess(distanceFrom(network, () => ({ S11: complex(0) })), 0.01);
});
