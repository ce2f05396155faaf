/** The devices that were added once the error bar's rule was fixed. */
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  multiply,
  scale,
  squareRoot,
  subtract,
} from "../../../lib/linalg/complex.ts";
import { type Material, openBallMode, permittivity } from "../balls.ts";
import { type Device, type Mode, modeAt } from "../device.ts";
import { type Iris, irisEntry } from "../irises.ts";
import { mieField } from "../mie.ts";
import { besselZero, cosine, sine } from "../special_functions.ts";

const TURN = 2 * Math.PI;

const IRIS: Iris = { kind: "capacitive", height: 0.8, distances: [1.6, 1.9] };
const RECTANGULAR_CUT_OFF = Math.PI / 2;
const ROUND_CUT_OFF = besselZero(1, "slope");

/** β in an empty guide with that wavenumber at its cut-off. */
const guided = (f: number, cutOff: number) => Math.sqrt((TURN * f) ** 2 - cutOff ** 2);

/** The mode of the empty cavity's wavenumber k, once it is filled: εω² − iσω = k². */
function filledMode(k: number, { epsilon, sigma }: Material): Mode {
  const decay = sigma / (2 * epsilon);
  return modeAt(complex(Math.sqrt(k * k / epsilon - decay ** 2), decay));
}

/** The plug is a piece of line whose impedance goes as 1/β. */
function plugEntry(f: number, to: number, from: number): Complex {
  const omega = TURN * f;
  const outside = guided(f, ROUND_CUT_OFF);
  const epsilon = permittivity({ epsilon: 2.5, sigma: 0.5 }, complex(omega));
  const inside = squareRoot(subtract(scale(omega ** 2, epsilon), complex(ROUND_CUT_OFF ** 2)));
  const impedance = divide(complex(outside), inside);
  const admittance = scale(1 / outside, inside);
  const angle = scale(0.7, inside);
  const turned = multiply(complex(0, 1), sine(angle));
  const below = add(scale(2, cosine(angle)), multiply(add(impedance, admittance), turned));
  const above = to === from ? multiply(subtract(impedance, admittance), turned) : complex(2);
  const distances = [0.5, 0.8];
  const delay = fromPolar(1, -outside * (distances[to - 1] + distances[from - 1]));
  return multiply(delay, divide(above, below));
}

export const LATER_DEVICES: Device[] = [
  {
    name: "sector_cavity",
    title: "A sector of 300 degrees with a lossy filling",
    source: "Zeros of Bessel's functions of the orders 3/5 and 6/5, and of their slopes",
    accuracies: [6e-3, 2e-3, 8e-4],
    modelError: 1e-7,
    exact: {
      kind: "resonances",
      modes: [
        ...[0.6, 1.2].map((order) => Math.hypot(besselZero(order, "slope"), Math.PI / 1.5)),
        besselZero(0.6, "value"),
      ].map((k) => filledMode(k, { epsilon: 2.25, sigma: 0.03 })),
    },
  },
  {
    name: "endless_vane",
    title: "An endless round guide with a vane, without the edge correction",
    source: "Zeros of the slopes of Bessel's functions of the orders 1/2 and 1",
    accuracies: [2e-2, 1e-2, 5e-3],
    modelError: 1e-8,
    exact: {
      kind: "resonances",
      modes: [0.5, 1].map((order) => modeAt(complex(besselZero(order, "slope")))),
    },
  },
  {
    name: "guide_iris",
    title: "A capacitive iris in a rectangular guide, with the edge correction",
    source: "Weinstein's grating, at the guide's wavelength",
    accuracies: [2e-2, 1e-2, 4e-3],
    modelError: 2e-5,
    exact: {
      kind: "network",
      s: (f, to, from) => irisEntry(IRIS, guided(f, RECTANGULAR_CUT_OFF), to, from),
      impedance: (f) => TURN * f / guided(f, RECTANGULAR_CUT_OFF),
    },
  },
  {
    name: "plugged_guide",
    title: "A lossy plug in a round guide",
    source: "Three lines in a row",
    accuracies: [3e-3, 1e-3, 3e-4],
    modelError: 3e-5,
    exact: { kind: "network", s: plugEntry, impedance: (f) => TURN * f / guided(f, ROUND_CUT_OFF) },
  },
  {
    name: "lossy_ball",
    title: "A lossy ceramic ball in open space",
    source: "A pole of Mie's series",
    accuracies: [6e-4, 2e-4, 6e-5],
    modelError: 1e-5,
    exact: { kind: "resonances", modes: [openBallMode({ epsilon: 24, sigma: 0.2 })] },
  },
  {
    name: "mie_glass",
    title: "A glass ball in a plane wave",
    source: "Mie's series",
    accuracies: [2e-2, 6e-3, 2e-3],
    modelError: 3e-4,
    exact: { kind: "far_field", field: (f, theta, phi) => mieField(TURN * f, 1.5, theta, phi) },
  },
];
