/**
 * Makes the numbers of a case take effect in a script. Gmsh's `-setnumber` yields to a plain
 * assignment, so that assignment is rewritten, in a copy.
 */
import { InputError } from "../../base/errors.ts";
import { didYouMean, quoteAll } from "../../base/suggest.ts";
import { computesNames, placeOf, type Script } from "./scripts.ts";
import { type Edit, isGmshWord, isName, isString } from "./tokens.ts";

/** A fault in one of the numbers, so that a case can point at its key. */
export class NumberError extends InputError {
  constructor(readonly key: string, message: string) {
    super(message);
  }
}

/** What a script does with a name at one place. */
type Role =
  | "default" // DefineConstant[ w = 3 ], which yields to -setnumber
  | "assignment" // w = 3;
  | "update" // w *= mm; or w = w * mm;
  | "no number" // a list, a string or a loop's counter
  | "test" // Exists(w)
  | "use";

interface Mention {
  script: Script;
  /** In the script's tokens. */
  index: number;
  name: string;
  role: Role;
}

/** The tokens after `name =`, up to the semicolon. */
function valueAt({ tokens }: Script, index: number) {
  let end = index + 2;
  while (end < tokens.length && tokens[end].text !== ";") end++;
  return tokens.slice(index + 2, end);
}

function roleAt(script: Script, index: number, isInDefinition: boolean): Role {
  const textAt = (shift: number) => script.tokens[index + shift]?.text;
  if (textAt(-1) === "For") return "no number";
  if (textAt(-2) === "Exists") return "test";
  if (["[]=", "()="].includes(`${textAt(1)}${textAt(2)}${textAt(3)}`)) return "no number";
  const setsEntry = `${textAt(1)}${textAt(3)}${textAt(4)}` === "[]=" && textAt(0) !== "Field";
  if (setsEntry) return "no number";
  if (["+=", "-=", "*=", "/="].includes(textAt(1))) return "update";
  if (textAt(1) !== "=" || textAt(-1) === "Background") return "use";
  const value = valueAt(script, index);
  const first = value[value[0]?.text === "{" ? 1 : 0];
  if (isString(first) || /^(Str(Cat)?|Sprintf|DefineString)$/.test(first?.text)) return "no number";
  if (isInDefinition) return "default";
  if (value[0]?.text === "{") return "no number";
  return value.some(({ text }) => text === textAt(0)) ? "update" : "assignment";
}

function findMentions(script: Script): Mention[] {
  const mentions: Mention[] = [];
  let isInDefinition = false;
  for (const [index, token] of script.tokens.entries()) {
    if (token.text === "DefineConstant") isInDefinition = true;
    if (token.text === ";") isInDefinition = false;
    const isOption = script.tokens[index - 1]?.text === "." ||
      script.tokens[index + 1]?.text === ".";
    if (!isName(token) || isOption) continue;
    mentions.push({ script, index, name: token.text, role: roleAt(script, index, isInDefinition) });
  }
  return mentions;
}

const placeOfMention = ({ script, index }: Mention) => placeOf(script, script.tokens[index]);
const definesNumber = ({ role }: Mention) => role === "default" || role === "assignment";

function clearsNumbers({ script, index, name }: Mention): boolean {
  return name === "Delete" && ["All", "Variables"].includes(script.tokens[index + 1]?.text);
}

/** The plain assignment of a number, if it has one. Refuses a number that might have no effect. */
function findAssignment(file: string, all: Mention[], name: string): Mention | undefined {
  const mentions = all.filter((mention) => mention.name === name);
  const isWord = ({ script, index, role }: Mention) =>
    role === "use" && isGmshWord(script.tokens, index);
  if (mentions.every(isWord)) {
    const known = [...new Set(all.filter(definesNumber).map(({ name }) => name))];
    const listed = known.length > 0 ? `Its numbers are ${quoteAll(known)}.` : "It defines none.";
    const cause = mentions.length > 0 ? ": that is a word of Gmsh's language" : "";
    const message = `${file} has no number "${name}"${cause}.${didYouMean(name, known)} ${listed}`;
    throw new NumberError(name, message);
  }
  const other = mentions.find(({ role }) => role === "no number");
  if (other) {
    const message = `${placeOfMention(other)}: "${name}" is a list, a string or a loop's ` +
      "counter. Only a single number can be set.";
    throw new NumberError(name, message);
  }
  if (!mentions.some(({ role }) => role === "use")) {
    const message = `${placeOfMention(mentions[0])}: "${name}" is never used, so setting it ` +
      "would change nothing. Use it in the geometry, or leave it out.";
    throw new NumberError(name, message);
  }
  const definitions = mentions.filter(definesNumber);
  const assignment = definitions.findLast(({ role }) => role === "assignment");
  const clearing = all.find(clearsNumbers);
  if (clearing && !assignment) {
    const message = `${placeOfMention(clearing)}: this makes Gmsh forget the value of "${name}". ` +
      `Take it out, or assign the number plainly after it, as in ${name} = 1;`;
    throw new NumberError(name, message);
  }
  if (!assignment || definitions.length === 1) return assignment;
  const message = `"${name}" gets a value more than once (` +
    `${definitions.map(placeOfMention).join("; ")}), so it is unclear which one to replace. ` +
    `Give it one value, as in DefineConstant[ ${name} = 1 ];`;
  throw new NumberError(name, message);
}

/** The edits that each script needs, beside `-setnumber`, for the numbers to hold. */
export function editsForNumbers(
  scripts: readonly Script[],
  numbers: Readonly<Record<string, number>>,
): Map<Script, Edit[]> {
  const edits = new Map<Script, Edit[]>();
  const mentions = scripts.flatMap(findMentions);
  for (const [name, number] of Object.entries(numbers)) {
    const assignment = findAssignment(scripts[0].path, mentions, name);
    if (!assignment) continue;
    const { script, index } = assignment;
    const equals = script.tokens[index + 1];
    const last = valueAt(script, index).at(-1) ?? equals;
    const end = last.offset + last.text.length;
    const edit = { start: equals.offset, end, text: `= ${number}` };
    edits.set(script, [...edits.get(script) ?? [], edit]);
  }
  return edits;
}

/**
 * Commands that stop Gmsh if a number has lost its value at the end. A script whose name is computed
 * cannot be read beforehand, and may assign it.
 */
export function finalChecks(
  scripts: readonly Script[],
  numbers: Readonly<Record<string, number>>,
): string {
  if (!computesNames(scripts)) return "";
  const updated = scripts.flatMap(findMentions).filter(({ role }) => role === "update");
  return Object.entries(numbers)
    .filter(([name]) => !updated.some((mention) => mention.name === name))
    .map(([name, number]) =>
      `If (${name} != ${number})\n  Error("an included script assigns ${name} again. ` +
      `Define it there with DefineConstant.");\nEndIf\n`
    ).join("");
}
