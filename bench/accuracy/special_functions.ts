/** Special functions and roots, for arguments of up to about 10. */
import {
  add,
  type Complex,
  complex,
  divide,
  magnitude,
  scale,
  subtract,
} from "../../lib/linalg/complex.ts";

export function sine({ re, im }: Complex): Complex {
  return complex(Math.sin(re) * Math.cosh(im), Math.cos(re) * Math.sinh(im));
}

export function cosine({ re, im }: Complex): Complex {
  return complex(Math.cos(re) * Math.cosh(im), -Math.sin(re) * Math.sinh(im));
}

/** Where f changes its sign, rising. Roots within a thousandth of the range may be missed. */
export function realRoots(f: (x: number) => number, from: number, to: number): number[] {
  const step = (to - from) / 1000;
  const roots = [];
  for (let i = 0; i < 1000; i++) {
    let low = from + i * step;
    let high = from + (i + 1) * step;
    const startsPositive = f(low) > 0;
    if (f(high) > 0 === startsPositive) continue;
    for (let halving = 0; halving < 50; halving++) {
      const middle = (low + high) / 2;
      if (f(middle) > 0 === startsPositive) low = middle;
      else high = middle;
    }
    roots.push(low);
  }
  return roots;
}

/** The root of an analytic f near a guess, by Newton's method. */
export function complexRoot(f: (z: Complex) => Complex, guess: Complex): Complex {
  const offset = complex(1e-6);
  let z = guess;
  for (let i = 0; i < 50; i++) {
    const slope = scale(0.5 / offset.re, subtract(f(add(z, offset)), f(subtract(z, offset))));
    const step = divide(f(z), slope);
    z = subtract(z, step);
    if (magnitude(step) < 1e-13) return z;
  }
  throw new Error(`No root was found near ${guess.re}.`);
}

/** The first positive zero of Bessel's J, or of its slope, for an order from 0.1 to 5. */
export function besselZero(order: number, of: "value" | "slope"): number {
  // The power series, without its factor (x/2)^ν / Γ(ν + 1), which moves no zero.
  const series = (x: number) => {
    let term = 1;
    let sum = 0;
    for (let m = 0; m < 40; m++) {
      sum += of === "value" ? term : (order + 2 * m) * term;
      term *= -x * x / (4 * (m + 1) * (m + 1 + order));
    }
    return sum;
  };
  return realRoots(series, 0, 10)[0];
}

/** The complete elliptic integral K of the modulus k, by the arithmetic-geometric mean. */
export function ellipticK(k: number): number {
  let means = [1, Math.sqrt(1 - k * k)];
  for (let i = 0; i < 10; i++) means = [(means[0] + means[1]) / 2, Math.sqrt(means[0] * means[1])];
  return Math.PI / (2 * means[0]);
}
