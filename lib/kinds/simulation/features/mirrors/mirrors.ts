/** Planes of symmetry: what a user is told of them. */
import { listed } from "../../../../base/display.ts";
import type { Feature } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import { copiesOf, mirrorsOf, showMirror } from "../../core/mirrors.ts";

const PARTS: Record<number, string> = { 2: "half", 4: "a quarter", 8: "an eighth" };

function describe(spec: CoreCase): string[] {
  const all = mirrorsOf(spec);
  if (all.length === 0) return [];
  return [
    `${PARTS[copiesOf(spec)]} of the device is meshed, by ${listed(all.map(showMirror))}; all ` +
    "results are the whole's, but ParaView's fields hold that part alone",
  ];
}

export const mirrors = {
  forecast: (_, { model, turn }) => ({
    lines: turn === model.turns[0] ? describe(model.spec) : [],
  }),
  report: {
    present: ({ spec }) => ({
      facts: { Mesh: describe(spec).map((line) => `Only ${line}.`) },
    }),
  },
} satisfies Feature;
