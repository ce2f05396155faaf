/**
 * Kernels over the mass blocks. A face's block is one lane's work and stays in registers. A vertex's
 * block has a lane for each slot, and these share their values through workgroup memory. The first
 * workgroups of a dispatch take the faces and the others the vertices.
 */
import { FACE_BLOCK } from "../fem/space.ts";
import { packedIndex } from "../linalg/packed.ts";
import { CONDUCTING, NO_CELL } from "./connectivity.ts";
import type { Grid } from "./grid.ts";
import { FACE_ENTRIES } from "./layout.ts";
import type { Bindings, Kernel, Store } from "./workspace.ts";

/** What happens to each `slot`, in stages that a kernel may leave out. */
export interface BlockStages extends Bindings {
  reals?: Record<string, number>;
  /** Whether `assembled` is the sum of the tetrahedra's results. Otherwise it is zero. */
  assemble: boolean;
  /** Makes `product` the block matrix times the vector of that name. Otherwise it is zero. */
  multiply?: { blocks: Store; vector: string };
  /** Makes `z` the block matrix times r, an expression in `assembled` and `product`. */
  solve?: { blocks: Store; r: string };
  /** Statements that use all of these. */
  finish: string;
}

const FOUR = Array.from({ length: FACE_BLOCK }, (_, k) => k);
const eachOfFace = (code: (slot: string, k: number) => string) =>
  FOUR.map((k) => code(`${k}u * given.faces + index`, k));

const ASSEMBLE = `
  fn side(link: u32) -> vec3<real> {
    if (link == ${NO_CELL}u) { return vec3<real>(); }
    let at = link & ${CONDUCTING - 1}u;
    return vec3(results[at], results[at + 4u * given.cells], results[at + 8u * given.cells]);
  }
  fn assemble_face(face: u32) -> vec4<real> {
    let link = table[face];
    let a = side(link);
    let b = side(table[given.faces + face]);
    return vec4(select(a.xy + b.xy, vec2<real>(), link >= ${CONDUCTING}u), a.z, b.z);
  }
  fn assemble_vertex(at: u32) -> real {
    let starts = 2u * (given.faces + given.vertex_slots);
    let sources = starts + given.vertex_slots + 1u;
    let end = table[starts + at + 1u];
    var sum = real();
    for (var i = table[starts + at]; i < end; i++) { sum += results[table[sources + i]]; }
    return sum;
  }`;

function blockProducts(matrix: string): string {
  const entries = Array.from(
    { length: FACE_ENTRIES },
    (_, k) => `let m${k} = ${matrix}[${k}u * given.faces + face];`,
  );
  const rows = FOUR.map((i) => FOUR.map((j) => `m${packedIndex(i, j)} * x[${j}]`).join(" + "));
  return `
    fn ${matrix}_face(face: u32, x: vec4<real>) -> vec4<real> {
      ${entries.join("\n")}
      return vec4(${rows});
    }
    var<workgroup> ${matrix}_tile: array<real, LANES>;
    fn ${matrix}_vertex(at: u32, lane: u32, x: real) -> real {
      ${matrix}_tile[lane] = x;
      workgroupBarrier();
      let entries = table[2u * given.faces + at];
      let block = table[2u * given.faces + given.vertex_slots + at];
      let first = block >> 16u;
      let i = lane - first;
      var sum = real();
      for (var j = 0u; j < (block & 0xffffu); j++) {
        let high = max(i, j);
        let entry = entries + (high * (high + 1u) >> 1u) + min(i, j);
        sum += ${matrix}[entry] * ${matrix}_tile[first + j];
      }
      return sum;
    }`;
}

function faceCode({ assemble, multiply, solve }: BlockStages): string {
  const zero = "vec4<real>()";
  const x = eachOfFace((slot) => `${multiply?.vector}[${slot}]`);
  const r = eachOfFace((slot, k) => `residual(${slot}, assembled[${k}], product[${k}])`);
  const finish = (slot: string, k: number) =>
    `finish(${slot}, assembled[${k}], product[${k}], r[${k}], z[${k}]);`;
  return `
    let assembled = ${assemble ? "assemble_face(index)" : zero};
    let product = ${multiply ? `blocks_face(index, vec4(${x}))` : zero};
    let r = vec4(${r});
    let z = ${solve ? "inverse_face(index, r)" : zero};
    ${eachOfFace(finish).join("\n")}`;
}

function vertexCode({ assemble, multiply, solve }: BlockStages): string {
  return `
    let at = index - given.faces;
    let slot = ${FACE_BLOCK}u * given.faces + at;
    let assembled = ${assemble ? "assemble_vertex(at)" : "real()"};
    let product = ${multiply ? `blocks_vertex(at, lane, ${multiply.vector}[slot])` : "real()"};
    let r = residual(slot, assembled, product);
    let z = ${solve ? "inverse_vertex(at, lane, r)" : "real()"};
    finish(slot, assembled, product, r, z);`;
}

export function blockKernel(grid: Grid, stages: BlockStages): Kernel {
  const { cells, faces, vertexSlots, lanes } = grid.layout;
  const { assemble, multiply, solve, reals, write, update } = stages;
  return {
    groups: (faces + vertexSlots) / lanes,
    lanes,
    counts: { cells, faces, vertex_slots: vertexSlots },
    reals,
    read: {
      table: grid.blockTable,
      results: assemble ? grid.results : undefined,
      blocks: multiply?.blocks,
      inverse: solve?.blocks,
      ...stages.read,
    },
    write,
    update,
    functions: `
      ${assemble ? ASSEMBLE : ""}
      ${multiply ? blockProducts("blocks") : ""}
      ${solve ? blockProducts("inverse") : ""}
      fn residual(slot: u32, assembled: real, product: real) -> real {
        return ${solve?.r ?? "real()"};
      }
      fn finish(slot: u32, assembled: real, product: real, r: real, z: real) { ${stages.finish} }`,
    main: `if (group * LANES < given.faces) { ${faceCode(stages)} } else { ${vertexCode(stages)} }`,
  };
}

/** y = the sum of the tetrahedra's results. */
export function assemblyKernel(grid: Grid, y: Store): Kernel {
  return blockKernel(grid, { assemble: true, write: { y }, finish: "y[slot] = assembled;" });
}
