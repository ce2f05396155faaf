/** The dipole modes of a ball, whose radial functions are elementary. */
import {
  add,
  type Complex,
  complex,
  divide,
  multiply,
  scale,
  squareRoot,
  subtract,
} from "../../lib/linalg/complex.ts";
import { type Mode, modeAt } from "./device.ts";
import { complexRoot, cosine, sine } from "./special_functions.ts";

export interface Material {
  epsilon: number;
  sigma: number;
}

interface Radial {
  value: Complex;
  slope: Complex;
}

/** ε − iσ/ω. */
export function permittivity({ epsilon, sigma }: Material, omega: Complex): Complex {
  return subtract(complex(epsilon), divide(complex(0, sigma), omega));
}

/** The Riccati-Bessel function of order 1, from that of order 0 and its slope. */
function firstOrder(x: Complex, value: Complex, slope: Complex): Radial {
  const next = subtract(divide(value, x), slope);
  return { value: next, slope: subtract(value, divide(next, x)) };
}

/** x j1(x). */
const regular = (x: Complex) => firstOrder(x, sine(x), cosine(x));
/** x y1(x). */
const singular = (x: Complex) => firstOrder(x, scale(-1, cosine(x)), sine(x));

function combine(a: Complex, b: Complex, x: Complex): Radial {
  const part = (key: keyof Radial) => {
    return add(multiply(a, regular(x)[key]), multiply(b, singular(x)[key]));
  };
  return { value: part("value"), slope: part("slope") };
}

/** Zero if the inner slope over value, times the factor, is the outer one. */
function mismatch(inner: Radial, factor: Complex, outer: Radial): Complex {
  return subtract(
    multiply(factor, multiply(inner.slope, outer.value)),
    multiply(inner.value, outer.slope),
  );
}

/** The first pole of a dense ball of radius 1 in open space: a magnetic dipole. */
export function openBallMode(ball: Material): Mode {
  const condition = (omega: Complex) => {
    const index = squareRoot(permittivity(ball, omega));
    const outgoing = combine(complex(1), complex(0, -1), omega);
    return mismatch(regular(multiply(index, omega)), index, outgoing);
  };
  return modeAt(complexRoot(condition, complex(Math.PI / Math.sqrt(ball.epsilon))));
}

/** The electric dipole mode near ω = `guess` of a conducting sphere of radius 1 with a core. */
export function coredSphereMode(core: Material, radius: number, guess: number): Mode {
  const condition = (omega: Complex) => {
    const index = squareRoot(permittivity(core, omega));
    const x = scale(radius, omega);
    // This mixture has no slope, and so no tangential E, at the wall.
    const shell = combine(singular(omega).slope, scale(-1, regular(omega).slope), x);
    return mismatch(regular(multiply(index, x)), divide(complex(1), index), shell);
  };
  return modeAt(complexRoot(condition, complex(guess)));
}
