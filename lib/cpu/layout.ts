/** How the patches of a space share its slots. */
import { RunError } from "../base/errors.ts";
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Space } from "../fem/space.ts";
import { accumulate } from "../mesh/topology.ts";
import type { Precision } from "../scheme/backend.ts";
import { PATCH_SLOTS } from "./element_kernel.ts";
import { bySegment, describeSegments, type Segments, type SegmentSlots } from "./segments.ts";
import type { Scope } from "./threads/arena.ts";
import { type RealArray, REALS } from "./wasm/reals.ts";

/**
 * A patch works on a private copy of its slots: its own segment, then its halo, the pairs that it
 * shares. What it adds to the halo waits in `ghosts` until the shared segment collects it. Shared
 * segments are counted from the first of them here.
 */
export interface Layout extends Segments {
  precision: Precision;
  patches: number;
  /** [patches + 1] Into `halo`. */
  haloStart: Uint32Array;
  /** The byte offset of each pair in a vector, ascending within a patch. */
  halo: Uint32Array;
  /** [halo × 2] */
  ghosts: RealArray;
  /** [shared segments + 1] Into `stretches`, in pairs of numbers. */
  stretchStart: Uint32Array;
  /** [stretches × 2] The start and the length of each part of `halo` that lies in one segment. */
  stretches: Uint32Array;
  /** [patches + 1] Into `feeds`. */
  feedStart: Uint32Array;
  /** The shared segments that each patch's halo lies in. */
  feeds: Uint32Array;
  /** [shared segments] How many of its patches are done in the current sweep. */
  arrivals: Int32Array;
  /** The slots that tetrahedra add to and that are held at zero: by a conductor, or in a halo. */
  constrained: SegmentSlots;
}

/** For each patch, the pairs outside its own segment that it touches, ascending. */
function findHalos({ size, slots, patches: { order, start } }: Space, firstShared: number) {
  const seenBy = new Int32Array(size / 2).fill(-1);
  return Array.from({ length: start.length - 1 }, (_, patch) => {
    const pairs: number[] = [];
    for (let i = start[patch]; i < start[patch + 1]; i++) {
      const first = LOCAL_FUNCTIONS * order[i];
      for (let at = first; at < first + LOCAL_FUNCTIONS; at++) {
        const pair = slots[at] >> 1;
        if (slots[at] < firstShared || seenBy[pair] === patch) continue;
        seenBy[pair] = patch;
        pairs.push(pair);
      }
    }
    return Uint32Array.from(pairs).sort();
  });
}

function startsOf(lengths: readonly number[]): Uint32Array {
  return accumulate(Uint32Array.from([0, ...lengths]));
}

function findStretches(halos: Uint32Array[], haloStart: Uint32Array, slotStart: Uint32Array) {
  const patches = halos.length;
  const ofSegment = halos.map((): number[] => []);
  const ofPatch = halos.map((): number[] => []);
  halos.forEach((pairs, patch) => {
    for (let from = 0, segment = 0; from < pairs.length; segment++) {
      let to = from;
      while (to < pairs.length && 2 * pairs[to] < slotStart[patches + segment + 1]) to++;
      if (to === from) continue;
      ofSegment[segment].push(haloStart[patch] + from, to - from);
      ofPatch[patch].push(segment);
      from = to;
    }
  });
  return { ofSegment, ofPatch };
}

/** Ascending. No tetrahedron adds to the other fixed slots, which only pad their blocks. */
function constrainedSlots({ fixed, edgeSlots, faceBlock, blockStart, part }: Space): Uint32Array {
  const slots = [...part?.halo.slots ?? []];
  for (const slot of edgeSlots) if (fixed[slot]) slots.push(slot);
  for (const block of faceBlock) {
    if (fixed[blockStart[block]]) slots.push(blockStart[block], blockStart[block] + 1);
  }
  return Uint32Array.from(slots).sort().filter((slot, i, sorted) => slot !== sorted[i - 1]);
}

export function buildLayout(space: Space, precision: Precision, scope: Scope): Layout {
  const { array, pairBytes } = REALS[precision];
  const segments = describeSegments(space, scope);
  const { slotStart } = segments;
  const patches = space.patches.depths.length;
  const slotsIn = (segment: number) => slotStart[segment + 1] - slotStart[segment];
  const halos = findHalos(space, slotStart[patches]);
  const haloStart = startsOf(halos.map(({ length }) => length));
  const halo = scope.zeros<Uint32Array>(Uint32Array, haloStart[patches]);
  halos.forEach((pairs, patch) => {
    if (Math.max(slotsIn(patch) + 2 * pairs.length, slotsIn(patches + patch)) > PATCH_SLOTS) {
      throw new RunError("too many edges meet in one part of the mesh. Mesh it more evenly.");
    }
    halo.set(pairs.map((pair) => pairBytes * pair), haloStart[patch]);
  });
  const { ofSegment, ofPatch } = findStretches(halos, haloStart, slotStart);
  const constrained = bySegment(segments, constrainedSlots(space));
  return {
    ...segments,
    precision,
    patches,
    haloStart: scope.share(haloStart),
    halo,
    ghosts: scope.zeros(array, 2 * halo.length),
    stretchStart: scope.share(startsOf(ofSegment.map(({ length }) => length / 2))),
    stretches: scope.share(Uint32Array.from(ofSegment.flat())),
    feedStart: scope.share(startsOf(ofPatch.map(({ length }) => length))),
    feeds: scope.share(Uint32Array.from(ofPatch.flat())),
    arrivals: scope.zeros<Int32Array>(Int32Array, patches),
    constrained: { start: scope.share(constrained.start), places: scope.share(constrained.places) },
  };
}
