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

/** Gmsh's own values, and the words that can stand where a value does. */
const BUILT_IN = [
  /^(Pi|Cpu|(Total)?Memory|TestLevel|Today|Current(Dir|Directory|FileName)|Min|Max|Delete|Field)$/,
  /^(new(p|l|c|ll|cl|s|sl|v|f|reg)|MPI_(Rank|Size)|GMSH_[A-Z]+_VERSION)$/,
];
/** What no value follows: the end of a statement or of a list, and commands that take a word. */
const BEFORE_WORD = /^([;})]|Call|Macro|Function|Delete|Using|Else|EndIf|EndFor)$/;
/** What follows no value: a list of arguments, a string, a number or another word. */
const AFTER_WORD = /^(?!Using$)[({["'.\w]/;

/**
 * Whether a name that is not being assigned is a word of Gmsh's language, and not a variable. Its
 * place tells, since the words differ between versions and many of them are not reserved.
 */
export function isGmshWord(tokens: readonly Token[], index: number): boolean {
  const [before = ";", name, after = ";"] = [-1, 0, 1].map((shift) => tokens[index + shift]?.text);
  if (BUILT_IN.some((words) => words.test(name))) return true;
  if (BEFORE_WORD.test(before) || AFTER_WORD.test(after)) return true;
  // The kind of a field, as in Field[1] = Box;
  if (before !== "=" || tokens[index - 2]?.text !== "]") return false;
  const opening = tokens.findLastIndex(({ text }, i) => i < index && text === "[");
  return tokens[opening - 1]?.text === "Field";
}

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
