import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { uniformDomain, VACUUM } from "../../fem/domain.ts";
import { withFaces } from "../../fem/face_kinds.ts";
import { cellsAtSharpEdges, sharpEdges } from "../../fem/sharp_edges.ts";
import { cellCentre, vertexPoint, verticesOfEdge, verticesOfFace } from "../../fem/simplices.ts";
import { cellMetrics } from "../../fem/system.ts";
import { inverse, isotropic } from "../../fem/tensor.ts";
import { sum } from "../../linalg/dense.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { edgesOfFace } from "../../mesh/topology.ts";
import { electricSpace, magneticSpace, NODES } from "../wires/local_spaces.ts";
import { projector } from "../wires/projection.ts";
import { calibrateEdges } from "./calibration.ts";

const cube = uniformDomain(cubeMesh("regular", 4));
const facesIn = (...planes) =>
  planes.flatMap((holds) =>
    [...new Array(cube.topology.faces.length / 3).keys()]
      .filter((face) => verticesOfFace(cube, face).every((v) => holds(vertexPoint(cube, v))))
  );

function moved(domain, place) {
  const points = domain.mesh.points.map((_, at) => place(vertexPoint(cube, at / 3 | 0))[at % 3]);
  return { ...domain, mesh: { ...domain.mesh, points } };
}

/** Twice the least energy of the element's fields with the space's given values. */
function energyIn(domain, space) {
  const metrics = cellMetrics(
    domain,
    space.metric,
    ({ epsilon, mu }) => space.metric === "mass" ? epsilon : inverse(mu),
  );
  const moments = new Float64Array(3 * NODES.length);
  const cells = Array.from(domain.materialOf, (_, cell) => (
    { cell, corners: 0, metric: metrics.subarray(6 * cell, 6 * cell + 6), energy: 0, moments }
  ));
  const project = projector(cells, space);
  project([]);
  return sum([...project([]).energies]);
}

/**
 * The errors of C and 1/L for a plate along x that reaches half way into the space between two
 * grounds, with two materials. At the height 0 it lies in a mirror.
 */
function errorsOfPlate({ length, height }, isFitted) {
  const [reach, spacing] = [1, 0.4];
  const plate = facesIn(([, y, z]) => z === height && y <= 0.5);
  const grounds = facesIn(([, , z]) => z === height + 0.5, ([, , z]) => z === height - 0.5);
  const plain = moved({
    ...withFaces(cube, "pec", [...plate, ...grounds]),
    materials: [VACUUM, { ...VACUUM, epsilon: isotropic(4), mu: isotropic(2) }],
    materialOf: cube.materialOf.map((_, cell) => cellCentre(cube, cell)[2] > height),
  }, ([x, y, z]) => [length * x, 2 * reach * y, 2 * spacing * z]);
  const domain = isFitted
    ? {
      ...plain,
      atSharpEdge: cellsAtSharpEdges(plain),
      fittedFactors: calibrateEdges(plain, sharpEdges(plain)),
    }
    : plain;

  const pieces = plate.flatMap((face) => edgesOfFace(cube.topology, face)).map((edge) => {
    const [from, to] = verticesOfEdge(cube, edge);
    return { edge, from, to };
  });
  const ends = facesIn(([x]) => x === 0, ([x]) => x === 1);
  const magnetic = magneticSpace(domain, [...plate, ...grounds, ...ends]);
  for (const { edge, from, to } of pieces) {
    const [start, end] = [from, to].map((vertex) => vertexPoint(domain, vertex)[0]);
    magnetic.given.set(`edge ${edge}`, 2 * (end - start));
  }
  // By a conformal map, for each side. The side walls change it by less than 1e-4.
  const exact = length * (reach / spacing + 2 * Math.LN2 / Math.PI);
  const below = Number(height > 0);
  return [
    energyIn(domain, electricSpace(domain, pieces, () => 1, grounds)) / (4 + below) / exact - 1,
    energyIn(domain, magnetic) / (1 / 2 + below) / exact - 1,
  ].map(Math.abs);
}

Deno.test("four fifths of the error in a plate's C and L go, on long cells and in a mirror too", () => {
  for (const [length, height] of [[1, 0.5], [8, 0.5], [3, 0]]) {
    const [fitted, plain] = [true, false].map((is) => errorsOfPlate({ length, height }, is));
    fitted.forEach((error, k) => assertLess(error, plain[k] / 5));
  }
});

Deno.test("a sheet with corners has the same factors when it is turned, mirrored and scaled", () => {
  const domain = withFaces(
    cube,
    "pec",
    facesIn(
      ([x, y, z]) => z === 0.5 && x <= 0.75 && y >= 0.25 && y <= 0.5,
      ([x, y, z]) => z === 0.5 && x <= 0.25 && y >= 0.25,
    ),
  );
  const edges = sharpEdges(domain);
  const wanted = calibrateEdges(domain, edges);
  assertLess(Math.min(...wanted.mass), 0.9);
  const turns = fc.integer({ min: 1, max: 99 });
  fc.assert(
    fc.property(turns, turns, fc.constantFrom(-1e-3, 40), (first, second, scale) => {
      const turned = (
        [x, y, z],
        angle,
      ) => [
        z,
        x * Math.cos(angle) - y * Math.sin(angle),
        x * Math.sin(angle) + y * Math.cos(angle),
      ];
      const place = (point) => turned(turned(point, first), second).map((x) => scale * (x + 3));
      const found = calibrateEdges(moved(domain, place), edges);
      for (const metric of ["mass", "stiffness"]) {
        found[metric].forEach((factor, k) => assertAlmostEquals(factor, wanted[metric][k], 1e-4));
      }
    }),
    { seed: 23, numRuns: 6 },
  );
});

Deno.test("crumpled scraps of sheet get factors that lower the energy, in just the cells on rims", () => {
  const jittered = uniformDomain(cubeMesh("jittered", 3));
  const face = fc.nat(jittered.topology.faces.length / 3 - 1);
  fc.assert(
    fc.property(fc.array(face, { minLength: 25, maxLength: 60 }), (faces) => {
      const domain = withFaces(jittered, "pec", faces);
      const marks = cellsAtSharpEdges(domain);
      for (const factors of Object.values(calibrateEdges(domain, sharpEdges(domain)))) {
        assertEquals(Uint8Array.from(factors, (factor) => factor >= 0.5 && factor < 1), marks);
      }
    }),
    { seed: 5, numRuns: 6 },
  );
});
