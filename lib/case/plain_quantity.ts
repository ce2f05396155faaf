/** Reads a number with one common unit, as "2.4 GHz", which spares a case the loading of mathjs. */

const EXPONENTS: Record<string, number> = {
  f: -15,
  p: -12,
  n: -9,
  u: -6,
  m: -3,
  c: -2,
  "": 0,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
};

/** A length may lack the number. Any other form is left to mathjs, which also words the refusals. */
const PLAIN = /^(?:(\d+(?:\.\d+)?)(?:e([+-]?\d{1,2}))? ?)?([fpnumckMGT]?)(m|s|Hz|H|F|ohm|S\/m)$/;

/** The value in `unit`, if the text is a plain multiple of it. */
export function readPlainQuantity(text: string, unit: string): number | undefined {
  const [, digits, exponent = "0", prefix, base] = text.match(PLAIN) ?? [];
  if (base !== unit || (digits === undefined && unit !== "m")) return undefined;
  return Number(`${digits ?? 1}e${Number(exponent) + EXPONENTS[prefix]}`);
}
