/**
 * A kind of case for the tests of further runs. Importing this file adds it to the kinds, and
 * running it is the command line with that kind. Each pass has two runs, which give a third and a
 * sixth of what is left. The sum of the two is what the next pass starts from.
 */
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../lib/base/errors.ts";
import { writeAtomically } from "../lib/base/files.ts";
import { isLeader } from "../lib/base/team.ts";
import { headerKeys } from "../lib/case/shared_schema.ts";
import { main } from "../lib/cli/main.ts";
import { KINDS } from "../lib/kinds/kinds.ts";

const schema = z.strictObject({
  ...headerKeys("halving"),
  start: z.number(),
  /** The pass that its check refuses. */
  refused: z.number().optional(),
});

function passOf(spec, pass, left) {
  return Object.entries({ a: 3, b: 6 }).map(([name, divisor]) => {
    const file = `pass_${pass}/${name}.txt`;
    return {
      id: `pass ${pass}${name}`,
      cost: pass,
      check() {
        if (pass === spec.refused) throw new InputError(`pass ${pass} is refused.`);
        return Promise.resolve({ lines: [`from ${left}`], diskBytes: 1, files: () => [file] });
      },
      async execute({ folder, engine: { team } }) {
        // Only the leader's values may count.
        const part = isLeader(team) ? left / divisor : 1000;
        if (folder && isLeader(team)) await writeAtomically(join(folder, file), String(part));
        return { values: { part }, seconds: {} };
      },
    };
  });
}

KINDS.push({
  name: "halving",
  schema,
  plan(spec) {
    const further = (results) => {
      const [a, b] = ["a", "b"].map((name) =>
        results.find(({ id }) => id === `pass ${results.length / 2}${name}`).values.part
      );
      return Promise.resolve(a + b > 3 ? passOf(spec, results.length / 2 + 1, a + b) : []);
    };
    const chains = [{ runs: passOf(spec, 1, spec.start), further }];
    return Promise.resolve({ spec, inputs: {}, runs: [], chains, files: ["parts.csv"] });
  },
  conclude(_spec, results) {
    const rows = results.map(({ id, values }) => ({ id, ...values }));
    return { tables: [{ name: "parts", columns: ["id", "part"], rows }], verdicts: [] };
  },
  display: () => [],
});

if (import.meta.main) Deno.exit(await main(Deno.args));
