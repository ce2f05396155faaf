/**
 * Checks that the sheets of a port work together. Which conductors they join cannot tell, since a
 * short further along makes all of them one. Two sheets oppose each other if the current of one
 * returns through the other, so that it has an easier way than it would with one of them reversed.
 */
import { returnResistance } from "../../../../physics/ports/return_path.ts";
import type { PortContext } from "./port_kind.ts";
import type { Shape } from "./sheet_shapes.ts";

/** Sheets with ways back of their own have the ratio 1. */
const OPPOSED_RATIO = 2 / 3;
/** A longer way round, in squares, may be a loop or a shorted pair that is meant to be driven so. */
const SHORT_CIRCUIT = 8;

const MEND = 'Reverse the "direction" of one, so that both lead from ground to the signal ' +
  "conductor.";

/** `shapes` are given by their places in the port's list. */
export function checkParallel(
  shapes: Map<number, Shape>,
  { model, path, domain }: PortContext,
): void {
  if (shapes.size < 2) return;
  const sheets = [...shapes].map(([k, { terminals }]) => [k, terminals] as const);
  const resistanceOf = returnResistance(domain, sheets.flatMap(([, terminals]) => terminals));
  for (const [k, sheet] of sheets) {
    for (const [j, other] of sheets.filter(([j]) => j < k)) {
      const resistance = resistanceOf([other, sheet]);
      if (resistance === Infinity) continue;
      if (resistance >= OPPOSED_RATIO * resistanceOf([other, sheet.toReversed()])) continue;
      const at = [...path, "lumped", k, "direction"];
      const finding = `this sheet and lumped[${j}] join the same conductors with opposite signs`;
      if (resistance < SHORT_CIRCUIT) {
        const message = `${finding}, so they short each other. ${MEND} To feed a loop at two ` +
          "gaps, give each a port of its own.";
        throw model.refuse(at, message);
      }
      model.warn(
        at,
        `${finding}, so they drive one current round a loop. Is that meant? If not: ${MEND}`,
      );
    }
  }
}
