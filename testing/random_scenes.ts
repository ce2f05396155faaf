/** Tiny cases that combine the features at random, on a mesh that is graded towards one vertex. */
import { seededRandom } from "../lib/base/random.ts";
import { withBoxSides } from "../lib/mesh/box.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { pointIn } from "../lib/mesh/mesh.ts";
import { topologyOf } from "../lib/mesh/topology.ts";

const JITTER = 0.1;
const CENTRE = [0.25, 0.25, 0.25, 0.25];

/** Adds the surface groups that tests of a face's three grid points select. */
function withSurfaces(mesh, grid, tests) {
  const { faces } = topologyOf(mesh);
  const triangles = [...mesh.triangles];
  const groups = Object.entries(tests).map(([name, holds], i) => {
    const members = [];
    for (let at = 0; at < faces.length; at += 3) {
      const corners = [...faces.subarray(at, at + 3)];
      if (!corners.every((vertex) => holds(grid.slice(3 * vertex, 3 * vertex + 3)))) continue;
      members.push(triangles.length / 3);
      triangles.push(...corners);
    }
    return { dimension: 2, tag: 10 + i, name, members: Uint32Array.from(members) };
  });
  return { ...mesh, triangles: Uint32Array.from(triangles), groups: [...mesh.groups, ...groups] };
}

/** Halves every edge at a vertex, and extends each list of coordinates by the new vertices. */
function refineAt(vertex, cells, ...coordinates) {
  const neighbours = new Set(cells.filter((cell) => cell.includes(vertex)).flat());
  neighbours.delete(vertex);
  for (const other of neighbours) {
    const middle = coordinates[0].length / 3;
    for (const list of coordinates) {
      list.push(...[0, 1, 2].map((axis) => (list[3 * vertex + axis] + list[3 * other + axis]) / 2));
    }
    cells = cells.flatMap((cell) =>
      cell.includes(vertex) && cell.includes(other)
        ? [vertex, other].map((end) => [...cell.filter((own) => own !== end), middle])
        : [cell]
    );
  }
  return cells;
}

/** Thirds of the unit, and with a `pinch` a further plane that far behind number `focus`. */
function planesFor(focus, pinch) {
  const thirds = [0, 1 / 3, 2 / 3, 1];
  return pinch ? thirds.toSpliced(focus + 1, 0, thirds[focus] + pinch) : thirds;
}

/**
 * A unit cube with a "board" below the grid point `focus`, a "strip" on it along z whose edge runs
 * through `focus`, a "feed" under the strip at z = 0, and a "bead" in the corner at the origin. The
 * cells at `focus` are halved so many times, or `pinches` makes plates and needles there.
 */
function gradedMesh(random, focus, { halvings = 0, pinches = [] }) {
  const planes = focus.map((own, axis) => planesFor(own, pinches[axis]));
  const count = planes[0].length - 1;
  const regular = cubeMesh("regular", count);
  const grid = [...regular.points].map((x) => Math.round(count * x));
  const points = grid.map((index, i) => {
    const [before, at, after] = [-1, 0, 1].map((offset) => planes[i % 3][index + offset]);
    const room = index === focus[i % 3] ? 0 : Math.min(at - before, after - at) || 0;
    return at + JITTER * room * (2 * random() - 1);
  });
  let cells = Array.from({ length: 6 * count ** 3 }, (_, cell) => [
    ...regular.tetrahedra.subarray(4 * cell, 4 * cell + 4),
  ]);
  const vertex = focus.reduce((index, own) => index * (count + 1) + own);
  for (let i = 0; i < halvings; i++) cells = refineAt(vertex, cells, points, grid);
  const tetrahedra = Uint32Array.from(cells.flat());
  const cellsWhere = (holds) =>
    Uint32Array.from(cells.keys()).filter((cell) => holds(pointIn(grid, tetrahedra, cell, CENTRE)));
  const isBead = (point) => point.every((x) => x < 1);
  const groups = [
    { name: "board", members: cellsWhere((point) => point[1] < focus[1] && !isBead(point)) },
    { name: "bead", members: cellsWhere(isBead) },
  ].map((group, i) => ({ dimension: 3, tag: i + 1, ...group }));
  const mesh = withBoxSides({ ...regular, points: Float64Array.from(points), tetrahedra, groups });
  return withSurfaces(mesh, grid, {
    strip: ([x, y]) => x <= focus[0] && y === focus[1],
    feed: ([x, y, z]) => x <= focus[0] && y <= focus[1] && z === 0,
  });
}

/** A case for `modelOf`. Equal seeds give equal cases. */
export function randomScene(seed) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const focus = [pick(1, 2), pick(1, 2), pick(1, 2, 2)];
  const needles = { pinches: [pick(0.15, 0.03, 0.01), pick(0.03, 0.01), pick(0.15, 0.15, 0.03)] };
  const grading = pick({ halvings: pick(3, 5, 6) }, needles);
  const mesh = gradedMesh(random, focus, grading);
  const sides = pick(
    ["zmax"],
    ["xmax", "zmax"],
    ["xmax", focus[1] === 1 ? "ymax" : [], "zmax"].flat(),
    undefined,
  );
  const top = pick(0.05, 0.1, 0.3);
  const board = pick(
    {},
    { epsilon: 2.2 },
    { epsilon: 4.4, loss_tangent: 0.02 },
    { epsilon: 9.8, loss_tangent: 0.001 },
    { epsilon: [[3, 0, 0], [0, 4, 0], [0, 0, 2.5]], mu: 1.5 },
    { epsilon: 2, sigma: 0.1 * top },
  );
  const lorentz = { poles: [{ lorentz: 2, frequency: top, damping: top / 10 }] };
  const bead = pick(board, { epsilon: 12 }, { sigma: 30 }, { poles: [{ drude: top }] }, lorentz);
  const metal = { conductivity: pick(1e4, 1e6, 1e8) };
  const strip = pick("pec", metal, metal, metal, { resistance: 0.1 }, undefined);
  const hasPort = strip !== undefined && random() < 0.5;
  const drive = hasPort
    ? {
      ports: [{ lumped: [{ group: "feed", direction: [0, 1, 0] }], impedance: 0.2 }],
      frequencies: { from: top / pick(4, 30), to: top, points: 4 },
    }
    : {
      sources: [{
        dipole: [0.2, 0.3, 0.25],
        direction: [1, 1, 1],
        pulse: { frequency: top / 1.5, bandwidth: top / 1.5 },
      }],
    };
  return {
    mesh,
    element: pick("EJ1", "EJ1+"),
    materials: { board, bead, "*": {} },
    boundaries: {
      ...strip && { strip },
      xmin: "pmc",
      ymin: pick("pec", "pec", metal),
      zmin: hasPort ? "pmc" : pick("pec", "pmc", "absorbing"),
    },
    edge_correction: random() < 0.5,
    ...sides && { pml: { thickness: 0.6, sides, damp_flat_cells: grading === needles } },
    ...drive,
    time: { end: 100 },
  };
}
