/** The warning for a closed device without loss whose S loses power all the same. */
import { listed } from "../../../../base/display.ts";
import { sum } from "../../../../linalg/dense.ts";
import { percent } from "../../core/wording.ts";
import { largestOf, networkOf, type OfPorts } from "./network.ts";

const TOLERATED_LOSS = 0.01;
/** A run warns by itself where lumped ports turn more of its power into heat. */
export const TOLERATED_HEAT = 5e-3;
/** The sheets name a port if they have seen this share of the loss, and explain it this closely. */
const SEEN = 0.25;
const EXPLAINED = 0.3;
/** A port is named if it takes this share of what the worst one takes. */
const NOTABLE = 0.3;

const MENDS = {
  wave: "A wave port absorbs the higher modes that reach it. Lengthen its guide until they have " +
    'decayed; "shift" moves the plane of S back. If a second mode propagates there, end the band ' +
    "below its cut-off, or give that mode a port too. A very coarse mesh at the port also loses some.",
  lumped:
    "A lumped port absorbs any field that lacks its own shape. Make it smaller, move it away " +
    "from the device, or use a wave port.",
};

/** [ports] Each one's share of the loss, where the runs together have seen the most of it. */
function sharesOfPorts({ runs }: OfPorts, lost: number): number[] | undefined {
  const measured = runs.flatMap(({ port }) => port.stray_power ? [port.stray_power] : []);
  if (measured.length < runs.length) return undefined;
  const losses = measured[0].map((_, k) => sum(measured.map((run) => run[k].lost)));
  const seen = largestOf(losses);
  const worst = measured.map((run) => run[losses.indexOf(seen)].by_port);
  const taken = worst[0].map((_, i) => Math.max(0, sum(worst.map((shares) => shares[i]))));
  const isExplained = seen >= SEEN * lost && Math.abs(sum(taken) / seen - 1) <= EXPLAINED;
  return isExplained ? taken.map((power) => power / sum(taken)) : undefined;
}

export function describeLostPower(result: OfPorts): string[] {
  const { enclosure, power: [least], mostLostAt, error, mismatch, driven } = networkOf(result.runs);
  const lost = 1 - least;
  if (enclosure !== "lossless" || !(lost > TOLERATED_LOSS + 2 * (error + mismatch))) return [];
  const shares = sharesOfPorts(result, lost);
  const suspects = [...result.spec.ports.keys()]
    .filter((i) => !shares || shares[i] >= NOTABLE * largestOf(shares));
  const kinds = new Set(suspects.map((i) => "wave" in result.spec.ports[i] ? "wave" : "lumped"));
  // Then at least one run has lost so much alone.
  if (!kinds.has("wave") && lost > driven.length * TOLERATED_HEAT) return [];
  const found = `the device is closed and has no loss, yet S loses up to ${percent(lost)} of the ` +
    `power, at ${result.show.frequency(mostLostAt, 5)}.`;
  if (!shares) {
    return [
      `${found} Only a port can take it, and the runs have not shown which. Run it again with ` +
      'a few "frequencies" close to that one.',
    ];
  }
  const takers = suspects.sort((a, b) => shares[b] - shares[a])
    .map((i) => `port ${i + 1} takes ${percent(shares[i])}`);
  return [
    `${found} Of that, ${listed(takers)}. ${[...kinds].map((kind) => MENDS[kind]).join(" ")}`,
  ];
}
