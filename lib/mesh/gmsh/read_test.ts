import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { mshContents, type MshStyle, writeMsh } from "../../../testing/gmsh_writer.ts";
import { seededRandom } from "../../base/random.ts";
import { cubeMesh } from "../cube.ts";
import { meshVolume } from "../measure.ts";
import type { Mesh } from "../mesh.ts";
import { summarizeMesh } from "../summary.ts";
import { buildTopology, topologyOf } from "../topology.ts";
import { readGmsh } from "./read.ts";

const sample = (name: string) =>
  Deno.readFileSync(new URL(`../../../testdata/gmsh/${name}.msh`, import.meta.url));
const readText = (text: string) => readGmsh(Buffer.from(text), "a.msh");
const ascii22 = new TextDecoder().decode(sample("ascii22"));

const styles: fc.Arbitrary<MshStyle> = fc.record({
  version: fc.constantFrom("2.2", "4.1"),
  binary: fc.record({ sizeBytes: fc.constantFrom(4, 8), littleEndian: fc.boolean() }),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  total: fc.constantFrom(0, 3, 2 ** 32 - 1),
}, { requiredKeys: ["version"] });

function membersAsVertices(mesh: Mesh) {
  return mesh.groups.flatMap(({ dimension, tag, members }) => {
    const all = dimension === 3 ? mesh.tetrahedra : mesh.triangles;
    const width = dimension + 1;
    return Array.from(members, (m) => `${tag}: ${all.slice(width * m, width * (m + 1))}`);
  }).sort();
}

Deno.test("readGmsh() gives back a mesh whatever the format, tags, order and totals", () => {
  const cube = cubeMesh("jittered", 2);
  const { faces } = buildTopology(cube);
  fc.assert(
    fc.property(styles, fc.nat(), fc.constantFrom(1, 1e3, 2e7, 1e12), (style, seed, spread) => {
      fc.pre(
        spread < 1e12 || !style.binary || (style.version === "4.1" && style.binary.sizeBytes === 8),
      );
      const random = seededRandom(seed);
      const shuffled = <T>(items: T[]) =>
        items.map((item) => ({ item, key: random() })).sort((a, b) => a.key - b.key).map((i) =>
          i.item
        );
      const { nodes, elements } = mshContents(cube, 0);
      for (let at = 0; at < faces.length; at += 3) {
        if (random() < 0.3) {
          elements.push({ type: 2, nodes: [...faces.slice(at, at + 3)], groups: [] });
        }
      }
      for (const element of elements) element.groups = [1, 2, 70].filter(() => random() < 0.4);
      const expected = elements.flatMap(({ groups, nodes }) =>
        groups.map((tag) => `${tag}: ${nodes}`)
      );

      let last = 0;
      for (const node of nodes) node.tag = last += 2 + Math.floor(spread * random() ** 8);
      const unused = nodes.slice(3, 9).map(({ tag }) => ({ tag: tag - 1, position: [9, 9, 9] }));
      for (const element of elements) {
        element.nodes = shuffled(element.nodes.map((v) => nodes[v].tag));
      }

      const file = writeMsh({ nodes: shuffled([...nodes, ...unused]), elements }, style);
      const { mesh, warnings } = readGmsh(file, "a.msh");
      assertEquals(mesh.points, cube.points);
      assertEquals(mesh.tetrahedra, cube.tetrahedra);
      assertEquals(membersAsVertices(mesh), expected.sort());
      assertEquals(warnings.length, (style.total ?? 0) > 3 ? 1 : 0);
    }),
    { seed: 1, numRuns: 150 },
  );
});

for (const name of ["ascii22", "binary22", "ascii41", "binary41", "partitioned41"]) {
  Deno.test(`readGmsh() finds the groups in Gmsh's own ${name}`, () => {
    const { mesh, warnings } = readGmsh(sample(name), name);
    const summary = summarizeMesh(mesh);
    assertEquals([summary.tetrahedra, summary.vertices, warnings], [48, 23, []]);
    assertEquals(summary.groups.map((g) => [g.dimension, g.tag, g.name, +g.measure.toFixed(12)]), [
      [2, 1, "sheet", 1],
      [2, 5, "ends", 2],
      [3, 1, "left", 1],
      [3, 2, "right half", 1],
      [3, 30, undefined, 2],
    ]);
  });
}

Deno.test("readGmsh() reads a file that an editor saved like the clean one", () => {
  const text = ascii22.replace('"left"', '"höhle"');
  const clean = readText(text);
  assertEquals(clean.mesh.groups[2].name, "höhle");
  for (
    const bytes of [
      Buffer.from(`\uFEFF${text}`),
      Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(text, "latin1"),
      Buffer.from(text.replaceAll("\n", "\r")),
      Buffer.from(text.replaceAll("\n", " \t\n\n ")),
      Buffer.from(text.replace(/\$\w+/g, (heading) => heading.toUpperCase()).trimEnd()),
    ]
  ) assertEquals(readGmsh(bytes, "a.msh"), clean);
});

Deno.test("readGmsh() reads a mesh of any scale, far from the origin too", () => {
  for (const [scale, shift] of [[1e-9, 0], [1e9, 0], [1, 1e6]]) {
    const contents = mshContents(
      cubeMesh("jittered", 2),
      1,
      (p) => p.map((x) => scale * x + shift),
    );
    const { mesh, warnings } = readGmsh(writeMsh(contents), "a.msh");
    assertAlmostEquals(meshVolume(mesh) / scale ** 3, 1, 1e-9);
    assertEquals(warnings, []);
  }
});

Deno.test("readGmsh() warns of a group's triangle that is no face, and leaves it out", () => {
  const contents = mshContents(cubeMesh("regular", 2));
  contents.elements.push({ type: 2, nodes: [1, 3, 27], groups: [8] });
  const { mesh, warnings } = readGmsh(writeMsh(contents), "a.msh");
  assertEquals([mesh.triangles.length, mesh.groups], [0, []]);
  assertMatch(warnings.join(), /^a.msh, line 90: triangle 49 .* no tetrahedron's face.*Embed/);
});

Deno.test("readGmsh() warns of a named group without elements", () => {
  const { warnings } = readText(ascii22.replace("$EndPhysicalNames", '3 9 "lost"\n$&'));
  assertMatch(warnings.join(), /physical volumes have no elements .*"lost".*SaveAll/);
});

Deno.test("readGmsh() warns of a curved interface that was meshed twice", () => {
  assertMatch(readGmsh(sample("loose_rod"), "a.msh").warnings.join(), /without sharing nodes/);
});

function warningsWithSecondCube(cells: number, place: (position: number[]) => number[]) {
  const a = mshContents(cubeMesh("jittered", 2));
  const b = mshContents(cubeMesh("jittered", cells), 99, place);
  const both = { nodes: [...a.nodes, ...b.nodes], elements: [...a.elements, ...b.elements] };
  return readGmsh(writeMsh(both), "a.msh").warnings.join();
}

Deno.test("readGmsh() warns of volumes that touch or overlap without sharing nodes", () => {
  const warning =
    /^a.msh, line \d+: volumes touch or overlap without sharing nodes.*BooleanFragments/;
  assertMatch(warningsWithSecondCube(1, ([x, y, z]) => [x + 1, y, z]), warning);
  assertMatch(warningsWithSecondCube(2, ([x, y, z]) => [x + 1, y, z]), warning);
  assertMatch(warningsWithSecondCube(3, ([x, y, z]) => [x + 1, y + 0.37, z - 0.21]), warning);
  assertMatch(
    warningsWithSecondCube(1, ([x, y, z]) => [1 + x / 99, .3 + y / 99, .6 + z / 99]),
    warning,
  );
  assertMatch(warningsWithSecondCube(1, (p) => p.map((x) => 0.4 + x / 10)), warning);
});

Deno.test("readGmsh() does not warn of a narrow gap, or of contact along an edge", () => {
  assertEquals(warningsWithSecondCube(3, ([x, y, z]) => [x + 1.00001, y, z]), "");
  assertEquals(warningsWithSecondCube(3, ([x, y, z]) => [x + 1, y + 1, z]), "");
});

Deno.test("readGmsh() does not warn of any subset of a sound mesh, however ragged", () => {
  const { nodes, elements } = mshContents(cubeMesh("jittered", 3));
  fc.assert(
    fc.property(fc.subarray(elements, { minLength: 1 }), (elements) => {
      assertEquals(readGmsh(writeMsh({ nodes, elements }), "a.msh").warnings, []);
    }),
    { seed: 2, numRuns: 40 },
  );
});

Deno.test("readGmsh() says that groups are lost for want of $Entities", () => {
  const [warning] = readGmsh(sample("no_entities"), "a.msh").warnings;
  assertMatch(warning, /"a", "b"\. The file has no \$Entities.*gmsh22/);
});

Deno.test("readGmsh() leaves the topology that it built for others to use", () => {
  const { mesh } = readGmsh(sample("ascii41"), "a.msh");
  assertEquals(topologyOf(mesh), buildTopology(mesh));
  assert(topologyOf({ ...mesh }) === topologyOf(mesh));
});
