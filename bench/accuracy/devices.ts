/** The devices that the error bar's rule was chosen on. Their numbers repeat their files'. */
import { complex, fromPolar } from "../../lib/linalg/complex.ts";
import { coredSphereMode, openBallMode } from "./balls.ts";
import { type Device, type ExactNetwork, type ExactResonances, modeAt } from "./device.ts";
import { type Iris, irisEntry } from "./irises.ts";
import { mieField } from "./mie.ts";
import { besselZero, ellipticK, realRoots } from "./special_functions.ts";

const TURN = 2 * Math.PI;

/** ω², from M. Dauge, "Benchmark computations for Maxwell equations" (2004). */
const THICK_L = [9.63972384472, 11.3452262252, 13.4036357679];
/** Likewise. Only four or five of its digits are certain. */
const FICHERA = [3.219874];

function lossless(omegas: number[]): ExactResonances {
  return { kind: "resonances", modes: omegas.map((omega) => modeAt(complex(omega))) };
}

function plateIris(kind: Iris["kind"]): ExactNetwork {
  const iris: Iris = { kind, height: 1, distances: [2, 2.25] };
  return { kind: "network", s: (f, to, from) => irisEntry(iris, TURN * f, to, from) };
}

/** Cohn's formula, for the strip's width over the distance between the planes. */
function striplineImpedance(ratio: number): number {
  const x = Math.PI * ratio / 2;
  return ellipticK(1 / Math.cosh(x)) / ellipticK(Math.tanh(x)) / 4;
}

/** The ω in the band at which Ez, with the wavenumber `along` the layers, repeats across them. */
function layerModes(along: number): number[] {
  const condition = (omega: number) => {
    const [air, glass] = [[1, 0.6], [3, 0.4]].map(([epsilon, width]) => {
      const square = epsilon * omega ** 2 - along ** 2;
      const k = Math.sqrt(Math.abs(square));
      const [cos, sin] = square > 0 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
      return { square, even: cos(k * width), odd: sin(k * width) / k };
    });
    return air.even * glass.even - (air.square + glass.square) * air.odd * glass.odd / 2 - 1;
  };
  return realRoots(condition, TURN * 0.55, TURN * 0.95);
}

export const DEVICES: Device[] = [
  {
    name: "thick_l",
    title: "The thick L",
    source: "Dauge's benchmark",
    accuracies: [4e-3, 1.2e-3, 4e-4],
    modelError: 1e-8,
    exact: lossless(THICK_L.map(Math.sqrt)),
  },
  {
    name: "fichera",
    title: "Fichera's corner",
    source: "Dauge's benchmark",
    accuracies: [1e-2, 3e-3, 1e-3],
    modelError: 2e-5,
    exact: lossless(FICHERA.map(Math.sqrt)),
  },
  {
    name: "vaned_cavity",
    title: "A round cavity with a vane, with the edge correction",
    source: "Zeros of the slopes of Bessel's functions of the orders 1/2 and 1",
    accuracies: [3e-3, 1.2e-3, 5e-4],
    modelError: 1e-8,
    exact: lossless([0.5, 1].map((order) => Math.hypot(besselZero(order, "slope"), Math.PI / 1.5))),
  },
  {
    name: "capacitive_iris",
    title: "A capacitive iris, without the edge correction",
    source: "Weinstein's grating",
    accuracies: [3e-2, 1.2e-2, 6e-3],
    modelError: 1e-4,
    exact: plateIris("capacitive"),
  },
  {
    name: "inductive_iris",
    title: "An inductive iris, with the edge correction",
    source: "Weinstein's grating and Babinet's principle",
    accuracies: [2e-2, 8e-3, 3e-3],
    modelError: 1e-5,
    exact: plateIris("inductive"),
  },
  {
    name: "stripline",
    title: "A stripline between wave ports",
    source: "Cohn's formula",
    accuracies: [1.5e-2, 6e-3, 3e-3],
    modelError: 1e-4,
    exact: {
      kind: "network",
      s: (f, to, from) => to === from ? complex(0) : fromPolar(1, -TURN * f * 0.5),
      // A quarter of the line carries a quarter of the current.
      impedance: () => 4 * striplineImpedance(1),
    },
  },
  {
    name: "cored_sphere",
    title: "A conducting sphere with a lossy core",
    source: "A complex root of spherical Bessel functions",
    accuracies: [2e-4, 6e-5, 2e-5],
    modelError: 2e-6,
    exact: { kind: "resonances", modes: [coredSphereMode({ epsilon: 4, sigma: 0.3 }, 0.5, 2)] },
  },
  {
    name: "periodic_layers",
    title: "Periodic dielectric layers",
    source: "Kronig and Penney's relation",
    accuracies: [2e-4, 6e-5, 2e-5],
    modelError: 1e-6,
    exact: lossless([0, TURN / 0.8].flatMap(layerModes)),
  },
  {
    name: "ceramic_ball",
    title: "A ceramic ball in open space",
    source: "A pole of Mie's series",
    accuracies: [2e-4, 6e-5, 2e-5],
    modelError: 2e-6,
    exact: { kind: "resonances", modes: [openBallMode({ epsilon: 38, sigma: 0 })] },
  },
  {
    name: "mie_metal",
    title: "A conducting ball in a plane wave",
    source: "Mie's series",
    accuracies: [3e-2, 1e-2, 3e-3],
    modelError: 4e-4,
    exact: { kind: "far_field", field: (f, theta, phi) => mieField(TURN * f, "pec", theta, phi) },
  },
  {
    name: "ground_dipole",
    title: "A horizontal dipole over a ground plane",
    source: "Hertz's dipole and its image",
    accuracies: [1e-2, 3e-3, 1e-3],
    modelError: 1e-4,
    exact: {
      kind: "far_field",
      field(f, theta, phi) {
        // The dipole's −ik/4π, times the 2i sin(kh cos θ) of the pair.
        const size = f * Math.sin(TURN * f * 0.3 * Math.cos(theta));
        return {
          theta: complex(size * Math.cos(theta) * Math.cos(phi)),
          phi: complex(-size * Math.sin(phi)),
        };
      },
    },
  },
];
