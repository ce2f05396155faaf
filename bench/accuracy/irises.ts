/** Weinstein's solution for a grating whose strips are as wide as its gaps. */
import { type Complex, complex, fromPolar, multiply, subtract } from "../../lib/linalg/complex.ts";

/** A sheet that closes half of a guide's height. */
export interface Iris {
  /** Capacitive with its edge across E, and inductive with it along E. */
  kind: "capacitive" | "inductive";
  height: number;
  /** From the sheet to each port. */
  distances: [number, number];
}

/** θ = Σ asin(x/(n − ½)) − asin(x/n), for x = height / wavelength below ½. */
export function weinsteinAngle(x: number): number {
  // The linear parts add up to 2 ln 2 x, and what is left falls as 1/n⁴.
  const excess = (y: number) => Math.asin(y) - y;
  let sum = 2 * Math.LN2 * x;
  for (let n = 1; n <= 2000; n++) sum += excess(x / (n - 0.5)) - excess(x / n);
  return sum;
}

/** An entry of S, where the guide's wavenumber is β. */
export function irisEntry(iris: Iris, beta: number, to: number, from: number): Complex {
  const angle = weinsteinAngle(beta * iris.height / (2 * Math.PI));
  const capacitive = fromPolar(Math.cos(angle), -angle);
  // By Babinet's principle the two transmissions add up to 1.
  const passed = iris.kind === "capacitive" ? capacitive : subtract(complex(1), capacitive);
  const delay = fromPolar(1, -beta * (iris.distances[to - 1] + iris.distances[from - 1]));
  return multiply(delay, to === from ? subtract(passed, complex(1)) : passed);
}
