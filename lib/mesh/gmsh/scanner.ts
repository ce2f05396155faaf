import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const DOLLAR = 36;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const LONGEST_NUMBER = 400;
const LONGEST_LINE = 4096;
/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The two cases of an ASCII letter differ in one bit. */
const lowerCase = (code: number) => code | 32;

export const SAVE_AGAIN = "The file is damaged: save the mesh again from Gmsh.";

/** How a binary file stores its numbers. */
export interface BinaryLayout {
  littleEndian: boolean;
  sizeBytes: number;
  realBytes: number;
}

/** A cursor over a mesh file. `int`, `size` and `real` read text or binary, as the file is. */
export class Scanner {
  at = 0;
  binary?: BinaryLayout;
  /** The name of the open section, without its dollar sign. */
  section = "";
  readonly #view: DataView;

  constructor(readonly bytes: Uint8Array, readonly fileName: string) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** The file and the line, or the byte offset if it is binary. Lines are counted only here. */
  place(at: number): string {
    if (this.binary) return `${this.fileName}, byte ${at}`;
    const { bytes } = this;
    let line = 1;
    for (let i = 0; i < at; i++) {
      if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    }
    return `${this.fileName}, line ${line}`;
  }

  fail(message: string, at = this.at): never {
    throw new InputError(`${this.place(at)}: ${message}`);
  }

  failCutOff(): never {
    this.fail(
      `the file ends before $End${this.section}, so it is cut off. Copy or save it again.`,
      this.bytes.length - 1,
    );
  }

  /** Moves past white space, and tells whether anything is left. */
  skipSpace(): boolean {
    const { bytes } = this;
    let at = this.at;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.at = at;
    return at < bytes.length;
  }

  /** The rest of the line, trimmed. Takes just one line end, because binary data may follow. */
  line(): string {
    const { bytes } = this;
    const start = this.at;
    let end = start;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    this.at = Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
    return decodeText(bytes.subarray(start, Math.min(end, start + LONGEST_LINE))).trim();
  }

  /** The next line that is not blank, and where it starts. The file must go on after it. */
  innerLine(): { text: string; start: number } {
    this.skipSpace();
    const start = this.at;
    const text = this.line();
    if (this.at === this.bytes.length) this.failCutOff();
    return { text, start };
  }

  /** Where the next record starts. */
  recordStart(): number {
    if (!this.binary) this.skipSpace();
    return this.at;
  }

  /** Checks that a text record has a line to itself, or one lost number would shift the rest. */
  endRecord(start: number, what: string): void {
    if (this.binary) return;
    const { bytes } = this;
    for (let at = this.at; at < bytes.length && bytes[at] !== LF && bytes[at] !== CR; at++) {
      if (bytes[at] > SPACE) {
        this.fail(`too many or too few numbers for a ${what}. ${SAVE_AGAIN}`, start);
      }
    }
  }

  /** Takes the end of the open section if it comes next. */
  closeSection(): boolean {
    let at = this.recordStart();
    if (this.bytes[at] === CR) at++;
    if (this.bytes[at] === LF) at++;
    if (at + "$End".length + this.section.length > this.bytes.length) this.failCutOff();
    return this.bytes[at] === DOLLAR && this.#closeAt(at);
  }

  skipSection(): void {
    const nextDollar = (from: number) => this.bytes.indexOf(DOLLAR, from);
    for (let at = nextDollar(this.at); at >= 0; at = nextDollar(at + 1)) {
      if (this.#closeAt(at)) return;
    }
    this.failCutOff();
  }

  #closeAt(at: number): boolean {
    const marker = `$end${this.section}`;
    for (let i = 1; i < marker.length; i++) {
      if (lowerCase(this.bytes[at + i]) !== lowerCase(marker.charCodeAt(i))) return false;
    }
    this.at = at + marker.length;
    return true;
  }

  int(): number {
    if (!this.binary) return this.#textInteger();
    return this.#view.getInt32(this.#take(4), this.binary.littleEndian);
  }

  /** A count or a tag that the format stores as `size_t`. */
  size(): number {
    const start = this.recordStart();
    const value = this.binary ? this.#binarySize(this.binary) : this.#textInteger();
    if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
    this.fail(
      `expected a count or a tag in $${this.section}, found ${value}. ${SAVE_AGAIN}`,
      start,
    );
  }

  real(): number {
    if (!this.binary) return this.#textNumber("a number");
    const { realBytes, littleEndian } = this.binary;
    const at = this.#take(realBytes);
    return realBytes === 8
      ? this.#view.getFloat64(at, littleEndian)
      : this.#view.getFloat32(at, littleEndian);
  }

  #binarySize({ sizeBytes, littleEndian }: BinaryLayout): number {
    const at = this.#take(sizeBytes);
    const first = this.#view.getUint32(at, littleEndian);
    if (sizeBytes === 4) return first;
    const second = this.#view.getUint32(at + 4, littleEndian);
    return littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  #take(length: number): number {
    if (this.at + length > this.bytes.length) this.failCutOff();
    const start = this.at;
    this.at += length;
    return start;
  }

  #textInteger(): number {
    const value = this.#textNumber("a whole number");
    if (Number.isSafeInteger(value)) return value;
    this.fail(`expected a whole number in $${this.section}, found ${value}. ${SAVE_AGAIN}`);
  }

  /** Digits below 2⁵³ over an exact power of ten round correctly; the rest goes to `Number`. */
  #textNumber(expected: string): number {
    if (!this.skipSpace()) this.failCutOff();
    const { bytes } = this;
    const negative = bytes[this.at] === MINUS;
    const first = negative ? this.at + 1 : this.at;
    let at = first;
    let digits = 0;
    let dot = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === DOT && dot < 0 && at > first) dot = at;
      else break;
    }
    const decimals = dot < 0 ? 0 : at - dot - 1;
    const exact = digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length;
    if (!exact || at === first || !(bytes[at] <= SPACE)) return this.#unusualNumber(expected);
    this.at = at;
    const value = dot < 0 ? digits : digits / POWERS_OF_TEN[decimals];
    return negative ? -value : value;
  }

  #unusualNumber(expected: string): number {
    const { bytes } = this;
    const start = this.at;
    let word = "";
    while (bytes[this.at] > SPACE && word.length < LONGEST_NUMBER) {
      word += String.fromCharCode(bytes[this.at]);
      this.at++;
    }
    if (this.at === bytes.length) this.failCutOff();
    if (DECIMAL.test(word) && bytes[this.at] <= SPACE) return Number(word.replace(/d/i, "e"));
    const mend = /^-?\d+,\d/.test(word) ? "Write decimals with a point." : SAVE_AGAIN;
    const found = JSON.stringify(word.slice(0, 40));
    this.fail(`expected ${expected} in $${this.section}, found ${found}. ${mend}`, start);
  }
}
