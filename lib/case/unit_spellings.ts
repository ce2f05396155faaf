/** Turns units as people type them, such as "kOhm", "ghz" or "millimetres", into their symbols. */

interface Unit {
  symbol: string;
  /** The symbol and the names, in any letter case. */
  names: RegExp;
  /** The prefixes that devices are described with. They decide what a wrong letter case means. */
  usual: string;
}

const SIEMENS: Unit = { symbol: "S", names: /^(s|siemens|mhos?)$/i, usual: "pnumkM" };
const UNITS: readonly Unit[] = [
  { symbol: "m", names: /^(m|met(er|re)s?)$/i, usual: "pnumck" },
  { symbol: "s", names: /^(s|secs?|seconds?)$/i, usual: "afpnum" },
  { symbol: "Hz", names: /^(hz|hertz)$/i, usual: "kMGTP" },
  { symbol: "ohm", names: /^ohms?$/i, usual: "umkMG" },
  { symbol: "H", names: /^(h|henrys?|henries)$/i, usual: "fpnum" },
  { symbol: "F", names: /^(f|farads?)$/i, usual: "afpnum" },
  { symbol: "V", names: /^(v|volts?)$/i, usual: "numkM" },
  { symbol: "A", names: /^(a|amps?|amperes?)$/i, usual: "pnumk" },
  SIEMENS,
];

const PREFIXES = new Map(Object.entries({
  atto: "a",
  femto: "f",
  pico: "p",
  nano: "n",
  micro: "u",
  milli: "m",
  centi: "c",
  kilo: "k",
  mega: "M",
  giga: "G",
  tera: "T",
  peta: "P",
}));
const PREFIX_NAME = `(${[...PREFIXES.keys()].join("|")})`;
const WORD = new RegExp(`${PREFIX_NAME}[- ]?([a-z]+)|[a-z]+`, "gi");

/** Words that are not a prefix and a unit. */
const WHOLE_WORDS: readonly [RegExp, string][] = [
  [/^(mils?|thous?)$/i, "mil"],
  [/^microns?$/i, "um"],
  [/^(in|inch|inches)$/i, "inch"],
  [/^(ft|foot|feet)$/i, "ft"],
  [/^kilohms?$/i, "kohm"],
  [/^megohms?$/i, "Mohm"],
  [/^per$/i, "/"],
];

/** A square has no dimension, so a sheet's value is the same without it. */
const PER_SQUARE = /(\/|\bper\b) ?(sq\.?|square|[□◻☐])$/i;

export interface Respelled {
  text: string;
  /** A word whose letter case leaves two readings. It stays in `text` as it was typed. */
  ambiguous?: { typed: string; readings: string[] };
  /** A sound symbol that is more likely a slip of the shift key, as "mHz" for "MHz". */
  unlikely?: { typed: string; prefix: string; likely: string };
}

export function toAscii(text: string): string {
  return text.replace(/[µμ]/g, "u").replace(/[\u03a9\u2126]/g, "ohm").replace(/−/g, "-")
    .replace(/[·⋅\s]+/g, " ").trim();
}

const isUpper = (text: string) => text === text.toUpperCase();
const isLower = (text: string) => text === text.toLowerCase();

/** Reads a word that is one letter and then a name of `unit`. */
function readPrefixed(typed: string, { symbol, usual }: Unit): Respelled {
  const [letter] = typed;
  const twin = isUpper(letter) ? letter.toLowerCase() : letter.toUpperCase();
  const [prefix] = [...PREFIXES].find(([, sign]) => sign === letter) ?? [];
  const isSound = prefix !== undefined && typed === letter + symbol;
  const ambiguous = { typed, readings: [letter + symbol, twin + symbol] };
  if (!usual.includes(twin)) return { text: usual.includes(letter) ? letter + symbol : typed };
  if (usual.includes(letter)) {
    const ignoresCase = isUpper(typed) || isLower(typed) && !isLower(symbol);
    return ignoresCase && !isSound ? { text: typed, ambiguous } : { text: letter + symbol };
  }
  if (isSound) return { text: typed, unlikely: { typed, prefix, likely: twin + symbol } };
  // "mhz" may be a geophysicist's millihertz, while "MM" is nobody's megametre.
  return prefix && isLower(letter) ? { text: typed, ambiguous } : { text: twin + symbol };
}

/**
 * Respells each word of `text` that it knows, and leaves the rest. `target` is the SI unit that is
 * wanted, which tells siemens from seconds, and whether "per square" has a meaning.
 */
export function respellUnits(text: string, target: string): Respelled {
  const units = target === "S/m" ? [SIEMENS, ...UNITS] : UNITS;
  const unitNamed = (name: string) => units.find(({ names }) => names.test(name));
  const readWord = (word: string, prefix = "", name = word): Respelled => {
    const whole = WHOLE_WORDS.find(([names]) => names.test(word));
    if (whole) return { text: whole[1] };
    const named = unitNamed(name);
    if (named) return { text: (PREFIXES.get(prefix.toLowerCase()) ?? "") + named.symbol };
    const prefixed = unitNamed(word.slice(1));
    return prefixed ? readPrefixed(word, prefixed) : { text: word };
  };
  const ascii = toAscii(text);
  const bare = ["ohm", "H", "F"].includes(target) ? ascii.replace(PER_SQUARE, "") : ascii;
  const findings: Partial<Respelled> = {};
  const respelled = bare.replace(WORD, (word, prefix?: string, name?: string) => {
    const read = readWord(word, prefix, name);
    Object.assign(findings, read);
    return read.text;
  });
  return { ...findings, text: respelled.trim() };
}
