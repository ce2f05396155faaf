/** `--set KEY=VALUE`. */
import { rewording, shorten } from "../base/errors.ts";
import { overlap, parseKey, parseValue, valueAt, withSetting } from "../case/settings.ts";
import { type CaseSource, readCaseFile, refusal } from "../case/source.ts";
import { sweptPaths } from "../kinds/sweep/variants.ts";
import { badFlag } from "./flags.ts";
import type { Flag, Invocation } from "./verb.ts";

export const SET_FLAG: Flag = {
  name: "set",
  value: "KEY=VALUE",
  repeats: true,
  help: "Change a key; null removes it. May be repeated.",
};

/** Each `--set` as it was typed, with the text on either side of its equals sign. */
export function settingsOf({ lists }: Invocation) {
  return (lists.set ?? []).map((typed) => {
    const [, key, value] = typed.match(/^((?:"[^"]*"|[^="])+)=(.*)$/s) ?? [];
    if (key === undefined) throw badFlag("set", "KEY=VALUE, without a space at the sign", typed);
    return { flag: `--set ${shorten(typed, 120)}`, key: key.trim(), value: value.trim() };
  });
}

export type Setting = ReturnType<typeof settingsOf>[number];

function parseSetting({ flag, key, value }: Setting) {
  const parse = () => ({ flag, path: parseKey(key), value: parseValue(value) });
  return rewording(parse, (message) => refusal(flag, [], message));
}

/** Reads a case file, and changes it as the flags say, from left to right. */
export async function readChangedCase(file: string, typed: Setting[]): Promise<CaseSource> {
  const settings = typed.map(parseSetting);
  let source = await readCaseFile(file);
  for (const { flag, path, value } of settings) {
    if (value === null && valueAt(source.value, path) === undefined) {
      throw refusal(flag, [], `${file} has no such key to remove.`);
    }
    source = withSetting(source, path, value, (place, message) => refusal(flag, place, message));
  }
  return source;
}

/** The same for a case that is to be run, whose sweep must not undo a flag. */
export async function readCaseWithSettings(
  file: string,
  invocation: Invocation,
): Promise<CaseSource> {
  const source = await readChangedCase(file, settingsOf(invocation));
  const settings = settingsOf(invocation).map(parseSetting);
  for (const swept of settings.length > 0 ? sweptPaths(source) : []) {
    const lost = settings.find(({ path }) => overlap(path, swept) && path.length >= swept.length);
    if (!lost) continue;
    const mend = "Set sweep.values instead, or add --set sweep=null for a single run.";
    throw refusal(lost.flag, [], `the sweep of ${file} would replace this value. ${mend}`);
  }
  return source;
}
