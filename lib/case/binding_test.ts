import { assertEquals, assertThrows } from "@std/assert";
import { InputError } from "../base/errors.ts";
import { facesOfKind } from "../fem/face_kinds.ts";
import { withBoxSides } from "../mesh/box.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { buildTopology } from "../mesh/topology.ts";
import { bindDomain, curveLines, groupMembers } from "./binding.ts";
import { caseFromObject } from "./source.ts";

/** 48 tetrahedra and 48 boundary faces, with two halves and the sheet x = 1/2 between them. */
function halvedCube() {
  const box = withBoxSides(cubeMesh("regular", 2));
  const { faces } = buildTopology(box);
  const range = (from, to) => Uint32Array.from({ length: to - from }, (_, i) => from + i);
  const sheet = [...range(0, faces.length / 3)].map((f) => [...faces.subarray(3 * f, 3 * f + 3)])
    .filter((face) => face.every((vertex) => box.points[3 * vertex] === 0.5));
  const groups = [
    ...box.groups,
    { dimension: 2, tag: 7, name: "sheet", members: range(48, 56) },
    { dimension: 2, tag: 8, name: "port", members: box.groups[0].members },
    { dimension: 3, tag: 1, name: "Left", members: range(0, 24) },
    { dimension: 3, tag: 2, members: range(24, 48) },
    { dimension: 3, tag: 3, name: "all", members: range(0, 48) },
  ];
  return { ...box, triangles: Uint32Array.from([...box.triangles, ...sheet.flat()]), groups };
}

const material = (epsilon, sigma = 0) => ({ epsilon, mu: 1, sigma });
const bind = ({ materials = { "*": material(1) }, boundaries = {} }, options) =>
  bindDomain(caseFromObject({}), halvedCube(), { materials, boundaries }, options);
const refuses = (physics, part) => assertThrows(() => bind(physics), InputError, part);

Deno.test("materials go by name, by number or to the rest", () => {
  for (const key of ["2", "*"]) {
    const domain = bind({ materials: { left: material([2, 3, 4], 5), [key]: material(7) } });
    const at = (cell) => domain.materials[domain.materialOf[cell]];
    assertEquals([at(23).epsilon, at(23).sigma, at(24).epsilon[0]], [[2, 3, 4, 0, 0, 0], 5, 7]);
  }
});

Deno.test("the rest is the boundary that no key names, and never an interior face", () => {
  const counts = (boundaries, options) => {
    const domain = bind({ boundaries }, options);
    return ["pec", "absorbing"].map((kind) => facesOfKind(domain, kind).length);
  };
  assertEquals(counts({}), [0, 0]);
  assertEquals(counts({}, { rest: "pec" }), [48, 0]);
  assertEquals(counts({ "*": "pec", xmin: "absorbing", 2: "pmc" }), [32, 8]);
  assertEquals(counts({ "*": "absorbing", sheet: "pec" }, { rest: "pec" }), [8, 48]);
  assertEquals(counts({ xmin: "pec", port: "pec" }), [8, 0]);
});

Deno.test("every face has one kind, and a slit metal has both of its sides", () => {
  const boundaries = { xmin: "absorbing", xmax: { resistance: 1 }, sheet: { conductivity: 1 } };
  const counts = (options) => {
    const domain = bind({ boundaries }, options);
    return ["absorbing", "sheet", "metal", "pmc", "pec", "interior"]
      .map((kind) => facesOfKind(domain, kind).length);
  };
  // The 48 tetrahedra have 72 faces between them.
  assertEquals(counts({}), [8, 8, 16, 32, 0, 64]);
  assertEquals(counts({ rest: "pec", unslit: ["sheet"] }), [8, 8, 8, 0, 32, 64]);
});

Deno.test("a group that cannot be found, or regions that clash, are refused", () => {
  const one = material(1);
  refuses({ materials: { Lfet: one } }, '"Left"? Its volume groups are "Left" (1), 2, "all" (3).');
  refuses({ materials: { sheet: one } }, "That is a surface group");
  refuses({ materials: { Left: one } }, "24 tetrahedra, in 2,");
  refuses({ materials: { Left: one, all: one } }, "two materials");
  refuses({ boundaries: { xmni: "pec" } }, "at boundaries.xmni: the mesh has no surface group");
  refuses({ boundaries: { sheet: "absorbing" } }, "inside the mesh");
  refuses({ boundaries: { xmin: "pec", port: "pmc" } }, "share faces");
});

Deno.test("a curve or a point is called that, and a curve must run along edges", () => {
  const lines = Uint32Array.of(1, 0);
  const curves = [
    { tag: 20, name: "wire", lines, strays: 0 },
    { tag: 21, name: "loose", lines, strays: 3 },
  ];
  const mesh = { ...halvedCube(), curves, pointGroups: [{ tag: 30, name: "tip" }] };
  const source = caseFromObject({});
  for (const [key, word] of [["Wire", "curve"], ["21", "curve"], ["tip", "point"]]) {
    assertThrows(() => groupMembers(source, [], mesh, 2, key), InputError, `is a ${word} group`);
  }
  assertEquals(curveLines(source, [], mesh, "wire"), lines);
  assertThrows(() => curveLines(source, [], mesh, "loose"), InputError, "3 lines that are no");
  assertThrows(() => curveLines(source, [], mesh, "sheet"), InputError, "is a surface group");
});
