/** A wave that passes from one magnetic material into another, on a line that lies askew. */
import { scratchFolder } from "../../../../../testing/command.ts";
import { Frame, rotationOf } from "../../../../../testing/frame.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";
import { assertNear } from "../../../../../testing/systems.ts";
import { readVectors } from "../../../../../testing/vtu_reader.ts";
import { add, fromPolar } from "../../../../linalg/complex.ts";

const [STEP, LENGTH] = [3, 7];
const FREQUENCY = 0.012;
/** E lies along x and H along y, so the wave meets these entries of the second one's tensors. */
const FIRST = { epsilon: 3, mu: 1.5 };
const SECOND = { epsilon: 1.2, mu: 4 };
const [first, second] = [FIRST, SECOND].map(({ epsilon, mu }) => ({
  impedance: Math.sqrt(mu / epsilon),
  wavenumber: 2 * Math.PI * FREQUENCY * Math.sqrt(epsilon * mu),
}));
const REFLECTED = (second.impedance - first.impedance) / (second.impedance + first.impedance);

/** H along y by Fresnel's formulas. The current of 2 on the matched end sends H = −1. */
function exactH(z) {
  const delay = first.wavenumber * STEP;
  if (z > STEP) return fromPolar(REFLECTED - 1, -delay - second.wavenumber * (z - STEP));
  const phase = first.wavenumber * z;
  return add(fromPolar(-1, -phase), fromPolar(REFLECTED, phase - 2 * delay));
}

Deno.test("H and the power take each cell's own μ, also where that is a tensor", async () => {
  await using scratch = await scratchFolder();
  const frame = new Frame({ rotation: rotationOf([5, 1, -2, 3]), shift: [2, -1, 4] });
  const across = (at) => ([, , z]) => z === at;
  const surfaces = {
    bottom: ([x]) => x === 0,
    top: ([x]) => x === 1,
    start: across(0),
    before: across(2),
    behind: across(5),
    end: across(LENGTH),
  };
  const mesh = brickMesh([1, 1, LENGTH], surfaces, { first: ([, , z]) => z < STEP }, frame.point);
  const direction = frame.vector([0, 0, 1]);
  const spec = {
    materials: {
      first: FIRST,
      "*": {
        epsilon: frame.tensor([SECOND.epsilon, 2, 1.6]),
        mu: frame.tensor([2.5, SECOND.mu, 1.1]),
      },
    },
    boundaries: {
      bottom: "pec",
      top: "pec",
      start: "absorbing",
      end: { resistance: second.impedance },
      "*": "pmc",
    },
    sources: [{
      surface_current: frame.vector([2, 0, 0]),
      group: "start",
      pulse: frame.pulse(FREQUENCY, 0.04),
    }],
    time: { end: 170 },
    phasors: {
      frequencies: [FREQUENCY],
      power: ["before", "behind", "end"].map((group) => ({ group, direction })),
    },
  };
  const { tables } = await runOn({ mesh, spec }, {}, { out: scratch.path() });

  const { Points, H_real, H_imag } = readVectors(scratch.path("case", "phasors", "0000.vtu"));
  const exact = Points.map((point) => exactH(frame.ownPoint(point)[2]));
  const alongY = (part) => exact.flatMap((value) => frame.vector([0, value[part], 0]));
  assertNear([H_real, H_imag].flat(2), [...alongY("re"), ...alongY("im")], 0.01, "H");
  const passed = first.impedance / 2 * (1 - REFLECTED ** 2);
  assertNear(tables.power.map(({ power }) => power), [passed, passed, passed], 3e-3, "power");
});
