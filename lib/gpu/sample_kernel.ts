import { accumulate } from "../mesh/topology.ts";
import type { Sample } from "../scheme/routine.ts";
import type { Kernel } from "./buffers.ts";
import { type Compilation, withRow } from "./compilation.ts";

/** One lane for each functional. */
export function sampleKernel({ of, functionals, first }: Sample, compilation: Compilation): Kernel {
  const { residents, holder, buffers } = compilation;
  const { lanes, place } = residents.allBlocks.layout;
  const starts = Uint32Array.from([0, ...functionals.map(({ slots }) => slots.length)]);
  accumulate(starts);
  const places = new Uint32Array(starts[functionals.length]);
  const weights = new Float64Array(places.length);
  functionals.forEach(({ slots, values }, k) => {
    places.set(slots.map((slot) => place[slot]), starts[k]);
    weights.set(values, starts[k]);
  });
  return withRow({
    groups: Math.ceil(functionals.length / lanes),
    lanes,
    counts: { count: functionals.length, first },
    read: {
      starts: buffers.indices(starts),
      places: buffers.indices(places),
      weights: buffers.reals(weights),
      x: residents.vector(of, holder),
    },
    write: { table: residents.table },
    main: `
      if (index >= given.count) { return; }
      var sum = real();
      for (var i = starts[index]; i < starts[index + 1u]; i++) { sum += weights[i] * x[places[i]]; }
      table[first_column() + given.first + index] = sum;`,
  }, compilation);
}
