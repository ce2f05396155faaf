/** Finds which slots a process needs of which other, and tells their owners. */
import type { Team } from "../../base/team.ts";
import { HOME_POINT, LOCAL_FUNCTIONS } from "../element.ts";
import { Halo, type Link } from "../halo.ts";
import type { System } from "../system.ts";
import { placeIn } from "./subdomain.ts";

/** A slot is named by a tetrahedron at it, which its owner holds too: 24 · cell + local function. */
export interface Wish extends Link {
  /** [slots] In the whole's numbering. */
  names: number[];
}

/** [processes] `owners` is [the part's vertices], and `cells` has the whole's numbers. */
export function haloWishes(
  { domain: { mesh }, element, space }: System,
  { cells, owners }: { cells: Uint32Array; owners: Uint32Array },
  { rank, size }: Pick<Team, "rank" | "size">,
): Wish[] {
  const { order, start, depths } = space.patches;
  const wishes = Array.from({ length: size }, () => ({
    slots: [] as number[],
    names: [] as number[],
    counts: Array<number>(depths[0] + 1).fill(0),
  }));
  // Only the face opposite the first corner has another first vertex.
  const owningCorner = HOME_POINT.map((point) => point < 4 ? point : Number(point === 4));
  const isWished = new Uint8Array(space.size);
  const wishFor = (cell: number, depth: number) => {
    for (let i = 0; i < element.shapes.length; i++) {
      const owner = owners[mesh.tetrahedra[4 * cell + owningCorner[i]]];
      const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
      if (owner === rank || isWished[slot]) continue;
      const { slots, names, counts } = wishes[owner];
      isWished[slot] = 1;
      slots.push(slot);
      names.push(LOCAL_FUNCTIONS * cells[cell] + i);
      counts.fill(slots.length, 0, depth + 1);
    }
  };
  // The deepest patches come first.
  depths.forEach((depth, patch) => {
    for (let at = start[patch]; at < start[patch + 1]; at++) wishFor(order[at], depth);
  });
  return wishes.map((wish, peer) => ({ ...wish, peer, slots: Uint32Array.from(wish.slots) }));
}

export function connect(team: Team, { space }: System, cells: Uint32Array, wishes: Wish[]): Halo {
  const names = team.trade(wishes.map(({ names }) => Float64Array.from(names)));
  const counts = team.trade(
    wishes.map(({ slots, counts }) => Float64Array.from(slots.length > 0 ? counts : [])),
  );
  const slotOf = (name: number) => {
    const cell = placeIn(cells, Math.floor(name / LOCAL_FUNCTIONS));
    return space.slots[LOCAL_FUNCTIONS * cell + name % LOCAL_FUNCTIONS];
  };
  const sent = names.map((own, peer) => (
    { peer, slots: Uint32Array.from(own, slotOf), counts: [...counts[peer]] }
  ));
  const received = wishes.map(({ peer, slots, counts }) => ({ peer, slots, counts }));
  const isUsed = ({ slots }: Link) => slots.length > 0;
  return new Halo(team, sent.filter(isUsed), received.filter(isUsed));
}
