import { InputError } from "../lib/base/errors.ts";
import { didYouMean, matchIgnoringCase } from "../lib/base/suggest.ts";

/** Those that a command names, in their own order, or all if it names none. */
export function namedDevices<Device extends { name: string }>(
  all: readonly Device[],
  names: readonly string[],
): Device[] {
  const known = all.map(({ name }) => name);
  const chosen = names.map((typed) => {
    const name = matchIgnoringCase(typed, known);
    if (name) return name;
    const hint = didYouMean(typed, known);
    throw new InputError(`there is no device "${typed}".${hint} They are ${known.join(", ")}.`);
  });
  return all.filter(({ name }) => names.length === 0 || chosen.includes(name));
}
