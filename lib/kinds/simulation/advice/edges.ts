/** What the key `edge_correction` has found. */
import type { Model } from "../model.ts";
import { placed } from "./wording.ts";

/** Undefined without the key. */
export function correctedCellCount({ domain: { atSharpEdge } }: Model): number | undefined {
  return atSharpEdge?.reduce((count, mark) => count + mark, 0);
}

export function* adviseOnEdges(model: Model): Generator<string> {
  if (correctedCellCount(model) !== 0) return;
  const message = "no conducting sheet has a free edge, so nothing is corrected. The edges of " +
    "solid conductors need a fine mesh instead.";
  yield placed(model, ["edge_correction"], message);
}
