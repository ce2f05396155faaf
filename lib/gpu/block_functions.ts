/**
 * The WGSL functions of block kernels. Each comes twice: for a face, whose four slots are one lane's
 * vec4, and for one slot of a vertex, whose block shares its values through workgroup memory.
 * `indices` holds the tables of connectivity.ts.
 */
import { FACE_BLOCK } from "../fem/space.ts";
import { packedIndex } from "../linalg/packed.ts";
import { BLOCK_WORD, CONDUCTING, NOWHERE } from "./connectivity.ts";
import { FACE_ENTRIES } from "./layout.ts";

export const FACE_SLOTS = Array.from({ length: FACE_BLOCK }, (_, k) => k);

/** `isPartial` leaves out the tetrahedra from `given.active_cells` on, whose results are stale. */
export function assemblyFunctions(isPartial: boolean): string {
  const isStale = (at: string) =>
    isPartial ? `${at} % given.result_stride >= given.active_cells` : "false";
  return `
    fn side(link: u32) -> vec3<real> {
      let at = link & ${CONDUCTING - 1}u;
      if (link == ${NOWHERE}u || ${isStale("at")}) { return vec3<real>(); }
      let apart = 4u * given.result_stride;
      return vec3(results[at], results[at + apart], results[at + 2u * apart]);
    }
    fn assemble_face(face: u32) -> vec4<real> {
      let links = 2u * given.vertex_slots + face;
      let link = indices[links];
      let a = side(link);
      let b = side(indices[links + given.faces]);
      return vec4(select(a.xy + b.xy, vec2<real>(), link >= ${CONDUCTING}u), a.z, b.z);
    }
    fn assemble_vertex(at: u32) -> real {
      let starts = 2u * (given.faces + given.vertex_slots);
      let sources = starts + given.vertex_slots + 1u;
      let end = indices[starts + at + 1u];
      var sum = real();
      for (var i = indices[starts + at]; i < end; i++) {
        let source = indices[sources + i];
        if (!(${isStale("source")})) { sum += results[source]; }
      }
      return sum;
    }`;
}

/** `name`_face and `name`_vertex multiply by the blocks in the buffer `matrix`. */
export function productFunctions(name: string, matrix: string): string {
  const entries = Array.from(
    { length: FACE_ENTRIES },
    (_, k) => `let m${k} = ${matrix}[${k}u * given.faces + face];`,
  );
  const rows = FACE_SLOTS.map((i) =>
    FACE_SLOTS.map((j) => `m${packedIndex(i, j)} * x[${j}]`).join(" + ")
  );
  return `
    fn ${name}_face(face: u32, x: vec4<real>) -> vec4<real> {
      ${entries.join("\n")}
      return vec4(${rows});
    }
    var<workgroup> ${name}_shared: array<real, LANES>;
    fn ${name}_vertex(at: u32, lane: u32, x: real) -> real {
      ${name}_shared[lane] = x;
      workgroupBarrier();
      let entries = indices[at];
      let word = indices[given.vertex_slots + at];
      let first = word / ${BLOCK_WORD}u;
      let i = lane - first;
      var sum = real();
      for (var j = 0u; j < word % ${BLOCK_WORD}u; j++) {
        let high = max(i, j);
        let entry = entries + high * (high + 1u) / 2u + min(i, j);
        sum += ${matrix}[entry] * ${name}_shared[first + j];
      }
      return sum;
    }`;
}

/** `name`(slot) is that slot's sum of sparse loads, stored by slot in `name`_rows and `name`_values. */
export function sparseFunction(name: string): string {
  return `
    fn ${name}(slot: u32) -> real {
      let columns = ${FACE_BLOCK}u * given.faces + given.vertex_slots + 1u;
      var sum = real();
      for (var i = ${name}_rows[slot]; i < ${name}_rows[slot + 1u]; i++) {
        sum += ${name}_values[i] * table[first_column() + ${name}_rows[columns + i]];
      }
      return sum;
    }`;
}

/** `name`(slot, …) reads, or adds to, the place of a support's slot in the space's vector `whole`. */
export function transferFunction(name: string, kind: "gather" | "scatter", whole: string): string {
  const place = "let place = indices[2u * given.vertex_slots + slot];";
  return kind === "gather"
    ? `fn ${name}(slot: u32) -> real {
        ${place}
        if (place == ${NOWHERE}u) { return real(); }
        return ${whole}[place];
      }`
    : `fn ${name}(slot: u32, value: real) {
        ${place}
        if (place != ${NOWHERE}u) { ${whole}[place] += value; }
      }`;
}
