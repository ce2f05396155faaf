/** Mie's series for a plane wave on a ball: an answer that owes nothing to the solver. */
import { add, type Complex, complex, divide, scale } from "../../lib/linalg/complex.ts";

/** ψ_n(x) = x j_n(x) for n = 0, ..., last, by the downward recurrence, which is the stable one. */
function regular(x: number, last: number): number[] {
  const start = last + Math.ceil(x) + 30;
  const values = new Array(start + 2).fill(0);
  values[start] = 1e-200;
  for (let n = start; n > 0; n--) values[n - 1] = (2 * n + 1) / x * values[n] - values[n + 1];
  return values.slice(0, last + 1).map((value) => value / values[0] * Math.sin(x));
}

/** x y_n(x) for n = 0, ..., last. */
function singular(x: number, last: number): number[] {
  const values = [-Math.cos(x), -Math.cos(x) / x - Math.sin(x)];
  for (let n = 1; n < last; n++) values.push((2 * n + 1) / x * values[n] - values[n - 1]);
  return values;
}

const slope = (values: number[], n: number, x: number) => values[n - 1] - n / x * values[n];

/** The electric and the magnetic coefficient of each order from 1 on. */
function coefficients(ka: number, index: number | "pec") {
  const last = Math.ceil(ka + 4 * Math.cbrt(ka) + 4);
  const outer = [regular(ka, last), singular(ka, last)];
  const inner = index === "pec" ? [] : regular(index * ka, last);
  return Array.from({ length: last }, (_, k) => {
    const n = k + 1;
    /** The outer wave must have p ψ' − q ψ = 0 on the ball. */
    const matching = (p: number, q: number) => {
      const [re, im] = outer.map((values) => p * slope(values, n, ka) - q * values[n]);
      return divide(complex(re), complex(re, im));
    };
    if (index === "pec") return { n, electric: matching(1, 0), magnetic: matching(0, 1) };
    const rate = slope(inner, n, index * ka);
    return {
      n,
      electric: matching(index * inner[n], rate),
      magnetic: matching(inner[n], index * rate),
    };
  });
}

/**
 * F in E = F e^(−ikr)/r, over the radius, for a unit wave along +z with E along x and phase 0 at
 * the centre. The angles are in radians.
 */
export function mieField(
  ka: number,
  index: number | "pec",
  theta: number,
  phi: number,
): { theta: Complex; phi: Complex } {
  const cosine = Math.cos(theta);
  const pi = [0, 1];
  let across = complex(0);
  let along = complex(0);
  for (const { n, electric, magnetic } of coefficients(ka, index)) {
    const tau = n * cosine * pi[n] - (n + 1) * pi[n - 1];
    const weight = (2 * n + 1) / (n * (n + 1));
    across = add(across, add(scale(weight * pi[n], electric), scale(weight * tau, magnetic)));
    along = add(along, add(scale(weight * tau, electric), scale(weight * pi[n], magnetic)));
    pi.push(((2 * n + 1) * cosine * pi[n] - (n + 1) * pi[n - 1]) / n);
  }
  // The series is for e^(−iωt), where F is i/k times the sum. This is its conjugate.
  const far = ({ re, im }: Complex) => complex(-im / ka, -re / ka);
  return { theta: scale(Math.cos(phi), far(along)), phi: scale(-Math.sin(phi), far(across)) };
}
