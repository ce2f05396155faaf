/** The paper's second figure, from the solver's own numbering and mass blocks. */
import { massBlocks } from "../fem/blocks.ts";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { seededRandom } from "../base/random.ts";
import { packedIndex } from "../linalg/packed.ts";
import type { Axis, Figure, Point, Series } from "../results/figure.ts";
import type { Section } from "./content.ts";

/** An entry this far below the largest is the rounding of a zero. */
const ROUNDING = 1e-12;
/** How far the middles move. Right angles would put zeros where a general mesh has none. */
const JITTER = 0.1;
/** How many face blocks the enlarged figure shows. */
const FACES_ENLARGED = 8;

/** The unit cube in 24 tetrahedra: each joins an edge, the middle of a side and the centre. */
function starCube(): Mesh {
  /** The corner (x, y, z) has the number x + 2y + 4z. */
  const strides = [1, 2, 4];
  const points = Array.from(
    { length: 8 },
    (_, corner) => strides.map((stride) => Math.floor(corner / stride) % 2),
  );
  const tetrahedra = [];
  /** It follows the 8 corners and the 6 middles. */
  const centre = 14;
  const random = seededRandom(1);
  const nearMiddle = () => [0, 1, 2].map(() => 0.5 + JITTER * (2 * random() - 1));
  for (const axis of [0, 1, 2]) {
    const u = strides[(axis + 1) % 3];
    const v = strides[(axis + 2) % 3];
    for (const side of [0, 1]) {
      const middle = points.length;
      points.push(nearMiddle().with(axis, side));
      const first = side * strides[axis];
      for (const [a, b] of [[0, u], [0, v], [u, u + v], [v, u + v]]) {
        tetrahedra.push(first + a, first + b, middle, centre);
      }
    }
  }
  return {
    points: Float64Array.from([...points.flat(), ...nearMiddle()]),
    tetrahedra: Uint32Array.from(tetrahedra),
    triangles: new Uint32Array(0),
    groups: [],
  };
}

/** Each block's rows and the places of its non-zero entries, with the unknowns counted from 1. */
function patternOfBlocks() {
  const system = buildSystem(uniformDomain(starCube()), createElement({ name: "EJ1*" }));
  const { blockStart, entryStart, fixed, vertexBlock } = system.space;
  const mass = massBlocks(system);
  const floor = ROUNDING * Math.max(...mass);
  let first = 1;
  return Array.from(blockStart.subarray(0, -1), (start, block) => {
    const free = [...fixed.subarray(start, blockStart[block + 1]).entries()]
      .flatMap(([place, isFixed]) => isFixed ? [] : place);
    const points = free.flatMap((row, i) =>
      free.flatMap((column, j): Point[] => {
        const entry = mass[entryStart[block] + packedIndex(row, column)];
        return Math.abs(entry) > floor ? [[first + j, first + i]] : [];
      })
    );
    const rows: Point = [first, first + free.length - 1];
    first += free.length;
    const owner = vertexBlock.includes(block) ? "vertex" : "face";
    return { owner, size: free.length, rows, points };
  });
}

type Blocks = ReturnType<typeof patternOfBlocks>;

function drawing(blocks: Blocks): Pick<Figure, "x" | "y" | "series" | "square"> {
  const axis = (label: string): Axis => ({ label, min: 0, max: blocks.at(-1)!.rows[1] + 1 });
  const series = [...Map.groupBy(blocks, ({ owner }) => owner)].map(
    ([owner, blocks], group): Series => ({
      label: `${owner} blocks`,
      style: "cells",
      group,
      points: blocks.flatMap(({ points }) => points),
      blocks: blocks.map(({ rows }) => rows),
    }),
  );
  return { x: axis("column"), y: { ...axis("row"), reverse: true }, series, square: true };
}

export function massSection(): Section {
  const blocks = patternOfBlocks();
  const entries = blocks.flatMap(({ points }) => points).length;
  const counts = [...Map.groupBy(blocks, ({ owner }) => owner)].map(([owner, blocks]) => {
    const sizes = blocks.map(({ size }) => size);
    return `${sizes.length} ${owner} blocks of ${Math.min(...sizes)} to ${Math.max(...sizes)} rows`;
  });
  const firstFace = blocks.findIndex(({ owner }) => owner === "face");
  return {
    title: "The lumped mass matrix",
    paragraphs: [
      "Lumping leaves one block for each vertex, with a row for each edge that meets there, and " +
      "one for each face. Their inverses are all that a time step needs of the mass.",
    ],
    tables: [],
    figures: [{
      name: "mass_blocks",
      title: "Lumped mass of EJ1* on 24 tetrahedra",
      caption: `The counterpart of the paper's Figure 2, on a cube: ${blocks.at(-1)!.rows[1]} ` +
        `unknowns and ${entries} non-zero entries, in ${counts.join(" and ")}.`,
      ...drawing(blocks),
    }, {
      name: "mass_blocks_enlarged",
      title: "Lumped mass of EJ1*: the first blocks",
      caption: "The same, enlarged. Blocks are tinted and non-zero entries solid. A face on the " +
        "boundary has one neighbour, and so one row fewer.",
      ...drawing(blocks.slice(0, firstFace + FACES_ENLARGED)),
    }],
  };
}
