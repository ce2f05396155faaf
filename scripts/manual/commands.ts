/** The tables of the command line: its verbs, its flags, and the CSV files that it writes. */
import { basename, join } from "node:path";
import { flagUsage } from "../../lib/cli/help.ts";
import { allVerbs } from "../../lib/cli/verbs.ts";
import { type Blocks, code, filesIn, table } from "./pages.ts";

const VERBS = await allVerbs();

function verbTable(): string {
  const rows = VERBS.map((verb) => [code(`${verb.name} ${verb.operands}`.trim()), verb.summary]);
  return table(["verb", "does"], rows);
}

function flagTable(): string {
  const uses = VERBS.flatMap(({ name: verb, flags }) => flags.map((flag) => ({ verb, flag })))
    .sort((a, b) => a.flag.name.localeCompare(b.flag.name, "en"));
  const shared = Map.groupBy(uses, ({ flag }) => flagUsage(flag) + flag.help).values();
  const rows = [...shared].map((alike) => {
    const [{ flag }] = alike;
    return [code(flagUsage(flag)), alike.map(({ verb }) => verb).join(", "), flag.help];
  });
  return table(["flag", "verbs", "meaning (default)"], rows);
}

/** The headers of the committed results. A sweep's joined tables would only repeat them. */
function columnTable(results: string): string {
  const paths = filesIn(results, "*/*.csv").filter((path) => !/\/sweep_/.test(path));
  const rows = [...Map.groupBy(paths, (path) => basename(path))].map(([file, alike]) => {
    const headers = alike.map((path) => Deno.readTextFileSync(join(results, path)).match(/.*/)![0]);
    const columns = new Set(headers.flatMap((header) => header.split(",")));
    return [code(file), code([...columns].join(","))];
  });
  return table(["file", "columns"], rows.sort());
}

export function commandBlocks(results: string): Blocks {
  return { verbs: verbTable(), flags: flagTable(), columns: columnTable(results) };
}
