/** Complex numbers, for formulas whose speed does not matter. */
export interface Complex {
  re: number;
  im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);

export const subtract = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);

export const scale = (factor: number, a: Complex): Complex => complex(factor * a.re, factor * a.im);

export const conjugate = (a: Complex): Complex => complex(a.re, -a.im);

export const magnitude = (a: Complex): number => Math.hypot(a.re, a.im);

/** In radians, from −π to π. */
export const phase = (a: Complex): number => Math.atan2(a.im, a.re);

export function multiply(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

export function divide(a: Complex, b: Complex): Complex {
  return scale(1 / (b.re ** 2 + b.im ** 2), multiply(a, conjugate(b)));
}

export function fromPolar(radius: number, angle: number): Complex {
  return complex(radius * Math.cos(angle), radius * Math.sin(angle));
}

/** The root with a real part of 0 or more, in a form that keeps the smaller part's digits. */
export function squareRoot({ re, im }: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const smaller = Math.abs(im) / (2 * larger) || 0;
  const sign = im > 0 ? 1 : -1;
  return re >= 0 ? complex(larger, sign * smaller) : complex(smaller, sign * larger);
}
