/** An array of the whole, such as a vector in a checkpoint, of which each process has some rows. */
import { ALONE, gather, sumEach, type Team } from "../../base/team.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import { LOCAL_FUNCTIONS } from "../element.ts";
import type { Space } from "../space.ts";

export interface Spread {
  team: Team;
  /** The rows of the whole array. */
  length: number;
  /** [this process's rows] Ascending. */
  places: Float64Array;
}

/** No process holds more of the whole than so many numbers at a time. */
const PIECE = 2 ** 19;

/** An array that one process has all of. */
export function unspread(length: number): Spread {
  return { team: ALONE, length, places: new Float64Array(length).map((_, row) => row) };
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest > 0; rest = Math.floor(rest / 2)) count += rest % 2;
  return count;
}

/**
 * Places some owned slots among those of all processes. They come in the order in which the mesh's
 * tetrahedra first meet them, which an owner knows, as it holds every tetrahedron at its slots.
 */
export function spreadOfSlots({ slots, part }: Space, ordered: Uint32Array): Spread {
  if (!part) return unspread(ordered.length);
  // [ordered] Where `slots` first has each.
  const firstAt = new Uint32Array(ordered.length);
  for (let at = 0, found = 0; found < ordered.length; at++) {
    if (slots[at] !== ordered[found]) continue;
    firstAt[found] = at;
    found++;
  }
  const cellOf = (at: number) => part.cells[Math.floor(at / LOCAL_FUNCTIONS)];
  const bitOf = (at: number) => 1 << (at % LOCAL_FUNCTIONS);
  // [the whole's tetrahedra] A bit for each local function that is the first to meet such a slot.
  const firsts = new Float64Array(tetrahedronCount(part.whole.mesh));
  for (const at of firstAt) firsts[cellOf(at)] += bitOf(at);
  sumEach(part.team, firsts);
  const before = new Float64Array(firsts.length + 1);
  firsts.forEach((bits, cell) => {
    before[cell + 1] = before[cell] + countBits(bits);
  });
  const places = new Float64Array(ordered.length).map((_, i) => {
    const cell = cellOf(firstAt[i]);
    return before[cell] + countBits(firsts[cell] % bitOf(firstAt[i]));
  });
  return { team: part.team, length: before[firsts.length], places };
}

/** The whole array's pieces of rows, each with the own rows from `from` up to `to` that lie in it. */
function* piecesOf({ length, places }: Spread, width: number) {
  const most = Math.ceil(PIECE / width);
  let to = 0;
  for (let first = 0; first < length; first += most) {
    const from = to;
    while (places[to] < first + most) to++;
    yield { first, rows: Math.min(most, length - first), from, to };
  }
}

/** Gives the leader the whole array piece by piece, and the others zeros. `own` is [rows × width]. */
export function* gathered(spread: Spread, own: Float64Array, width = 1): Generator<Float64Array> {
  for (const { first, rows, from, to } of piecesOf(spread, width)) {
    if (spread.team.size === 1 && to - from === rows) {
      yield own.subarray(width * from, width * to);
      continue;
    }
    const places = gather(spread.team, spread.places.subarray(from, to));
    const values = gather(spread.team, own.subarray(width * from, width * to));
    const piece = new Float64Array(width * rows);
    places.forEach((theirs, rank) => {
      for (let i = 0; i < theirs.length; i++) {
        const start = width * (theirs[i] - first);
        for (let k = 0; k < width; k++) piece[start + k] = values[rank][width * i + k];
      }
    });
    yield piece;
  }
}

/** [own rows × width] `read` gives the whole array's numbers from one index up to another. */
export function picked(
  spread: Spread,
  read: (from: number, to: number) => Float64Array,
  width = 1,
): Float64Array {
  const { places } = spread;
  const own = new Float64Array(width * places.length);
  for (const { from, to } of piecesOf(spread, width)) {
    if (from === to) continue;
    const piece = read(width * places[from], width * (places[to - 1] + 1));
    for (let i = from; i < to; i++) {
      const start = width * (places[i] - places[from]);
      for (let k = 0; k < width; k++) own[width * i + k] = piece[start + k];
    }
  }
  return own;
}
