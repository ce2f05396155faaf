import type { Flag, Verb } from "./verb.ts";

function twoColumns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

const words = (...parts: (string | undefined)[]) => parts.filter(Boolean).join(" ");

export function flagUsage({ name, value }: Flag): string {
  return words(`--${name}`, value);
}

export function verbUsage({ name, operands, flags }: Verb): string {
  return words("tetwave", name, operands, flags.length > 0 ? "[OPTIONS]" : "");
}

export function exampleLines({ name, examples }: Verb): string {
  return twoColumns(examples.map(([args, why]) => [words("tetwave", name, args), `# ${why}`]));
}

export function verbHelp(verb: Verb): string {
  const options = twoColumns(verb.flags.map((flag) => [flagUsage(flag), flag.help]));
  return [
    verb.summary,
    `Usage: ${verbUsage(verb)}`,
    ...verb.flags.length > 0 ? [`Options:\n${options}`] : [],
    `Examples:\n${exampleLines(verb)}`,
  ].join("\n\n");
}

export function generalHelp(verbs: readonly Verb[]): string {
  return `Maxwell's equations in time on tetrahedra, with second order mass-lumped elements.

Usage: tetwave VERB [ARGUMENTS]

Verbs:
${twoColumns(verbs.map(({ name, summary }) => [name, summary]))}

Examples:
  tetwave reproduce
  tetwave init wave.jsonc && tetwave run wave.jsonc
  tetwave run --help
  tetwave --version

Exit status: 0 done, 1 an expectation failed, 2 bad input, 3 the run failed.`;
}
