/** What the resonances come to, in words. */
import { listed } from "../../../../base/display.ts";
import type { Quantity } from "../../core/keys.ts";
import { percent, type Resolution, showError } from "../../core/wording.ts";
import { type Resonance, showResonance } from "./finding.ts";

type Found = Resolution & { resonances: Resonance[] };

const MOST_NAMED = 5;

const strongestOf = ({ resonances }: Found) =>
  resonances.toSorted((a, b) => b.amplitude - a.amplitude).slice(0, MOST_NAMED);

const errorOf = ({ error, mesh_error }: Resonance) => error + (mesh_error?.frequency ?? 0);

/** Each resonance with the weaker ones that lie within its error, by ascending frequency. */
function clustersOf(ranked: Resonance[]): Resonance[][] {
  const clusters: Resonance[][] = [];
  for (const one of ranked) {
    const cluster = clusters
      .find(([first]) => Math.abs(one.frequency / first.frequency - 1) <= errorOf(first));
    if (cluster) cluster.push(one);
    else clusters.push([one]);
  }
  return clusters.sort(([a], [b]) => a.frequency - b.frequency);
}

function nameOf([first, ...weaker]: Resonance[], resolution: Resolution): string {
  const { frequency, q } = showResonance(first, resolution);
  const notes = [
    first.q && first.resolvable_q && `Q = ${q}`,
    weaker.length > 0 && `with ${weaker.length > 1 ? weaker.length : "one"} weaker beside it`,
  ].filter(Boolean);
  return notes.length > 0 ? `${frequency} (${notes.join(", ")})` : frequency;
}

/** A weak mode is less sure than the strongest, and its error must not pass for that one's. */
function ofMeshError(ranked: Resonance[]): string[] {
  if (!ranked[0].mesh_error) return [];
  const [own, most] = [errorOf(ranked[0]), Math.max(...ranked.map(errorOf))]
    .map((error) => percent(Number(showError(error))));
  if (own === most) return [`The mesh may put a frequency off by ${own}.`];
  return [`The mesh may put the strongest off by ${own}, and a weaker one by ${most}.`];
}

export function answerOf(found: Found, between: readonly Quantity[]): string[] {
  const band = `between ${between.join(" and ")}`;
  const count = found.resonances.length;
  if (count === 0) return [`No resonance was found ${band}.`];
  const ranked = strongestOf(found);
  const named = listed(clustersOf(ranked).map((cluster) => nameOf(cluster, found)));
  const which = ranked.length < count ? ". The strongest are at" : ", at";
  const there = count === 1 ? "is one resonance" : `are ${count} resonances`;
  return [`There ${there} ${band}${which} ${named}.`, ...ofMeshError(ranked)];
}

export function gistOf(found: Found): Record<string, string> {
  const [strongest] = strongestOf(found);
  const resonances = String(found.resonances.length);
  if (!strongest) return { resonances };
  const { frequency, q, error } = showResonance(strongest, found);
  return { resonances, "the strongest": frequency, "its error": error, "its Q": q };
}
