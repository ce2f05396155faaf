/** The words of a Gmsh script: enough to find its numbers and the files that it names. */

export interface Token {
  /** As written; a string keeps its quotes. */
  text: string;
  offset: number;
}

const COMMENT = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/;
const STRING = /"[^"]*"|'[^']*'/;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/;
const NAME = /[A-Za-z_]\w*/;
const OPERATOR = /[-+*/=!<>]=|\+\+|--|>>|\S/;
const TOKEN = new RegExp(
  [COMMENT, STRING, NUMBER, NAME, OPERATOR].map(({ source }) => source).join("|"),
  "g",
);

/** All but the comments and the white space. */
export function tokenize(script: string): Token[] {
  return [...script.matchAll(TOKEN)]
    .filter(([text]) => !/^\/[/*]/.test(text))
    .map((match) => ({ text: match[0], offset: match.index }));
}

export const isString = (token?: Token) => /^["']./s.test(token?.text ?? "");
export const isName = (token?: Token) => /^[A-Za-z_]/.test(token?.text ?? "");
export const unquoted = ({ text }: Token) => text.slice(1, -1);

/** Replaces the characters from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Every line keeps its number, which Gmsh's messages cite. An edit within another is dropped. */
export function applyEdits(script: string, edits: readonly Edit[]): string {
  let edited = "";
  let done = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < done) continue;
    const lineBreaks = script.slice(start, end).replace(/[^\n]/g, "");
    edited += script.slice(done, start) + text + lineBreaks;
    done = end;
  }
  return edited + script.slice(done);
}
