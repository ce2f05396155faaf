/**
 * The edge correction in a cross-section. Round the tip of a sheet the field is the gradient of
 * s = √r sin(θ/2), and the triangles there hold only a share of its energy. With ε and μ⁻¹ times
 * that share they answer its flux as the true field does, which is what the corrected cells do.
 */
import type { Material } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { simplexRule } from "../../../fem/quadrature.ts";
import { sharpEdges } from "../../../fem/sharp_edges.ts";
import { vertexPoint, verticesOfEdge, verticesOfFace } from "../../../fem/simplices.ts";
import { meanValue, type Metric } from "../../../fem/tensor.ts";
import { dot, matrixOf, solve, transpose } from "../../../linalg/dense.ts";
import { moved } from "../../../linalg/vector3.ts";
import { edgesOfFace } from "../../../mesh/topology.ts";
import { frameOf } from "./assembly.ts";
import type { CrossSection } from "./cross_section.ts";
import { scalarGradients } from "./triangle.ts";

/** [triangles] The factors of ε and of μ⁻¹. */
export type EdgeFactors = Record<Metric, Float64Array>;

const GAUSS = simplexRule(1, 9);

/** Points of a triangle with their weights. The radius goes as t², which makes ∇s a polynomial. */
function ruleAbout(corner: number) {
  return GAUSS.points.flatMap(([t], i) =>
    GAUSS.points.map(([across], j) => {
      const fromCorner = [1 - t * t, t * t * across, t * t * (1 - across)];
      const lambda = [0, 1, 2].map((k) => fromCorner[(k + 3 - corner) % 3]);
      return { lambda, weight: 4 * t ** 3 * GAUSS.weights[i] * GAUSS.weights[j] };
    })
  );
}

/** ∇s, for a sheet that leaves the origin at the angle `bearing`. */
function singularField([x, y]: number[], bearing: number): number[] {
  const angle = (Math.atan2(y, x) - bearing + 2 * Math.PI) % (2 * Math.PI);
  const size = 1 / (2 * Math.sqrt(Math.hypot(x, y)));
  return [-size * Math.sin(angle / 2 + bearing), size * Math.cos(angle / 2 + bearing)];
}

/** The share of the energy of ∇s that its projection on the triangles round a tip has. */
function heldShare(
  section: CrossSection,
  { tip, along, fan }: { tip: number; along: number; fan: number[] },
  coefficient: (material: number) => number,
): number {
  const { domain, faces, plane, wallEdges } = section;
  const offsetOf = (vertex: number) =>
    plane.axes.map((axis) =>
      dot(axis, moved(vertexPoint(domain, vertex), -1, vertexPoint(domain, tip)))
    );
  const [x, y] = offsetOf(along);
  // Edges have negative names. Only the sheet holds s at zero, whatever else the triangles touch.
  const unknownsOf = (triangle: number) => [
    ...verticesOfFace(domain, faces[triangle]),
    ...edgesOfFace(domain.topology, faces[triangle]).map((edge) => -1 - edge),
  ];
  const onSheet = [...wallEdges].filter((edge) => verticesOfEdge(domain, edge).includes(tip))
    .flatMap((edge) => [-1 - edge, ...verticesOfEdge(domain, edge)]);
  const free = [...new Set(fan.flatMap(unknownsOf)).difference(new Set(onSheet))];
  const matrix = matrixOf(free.length, free.length, () => 0);
  const load = free.map(() => 0);
  let energy = 0;
  for (const triangle of fan) {
    const { material, area, gradients } = frameOf(section, viewFace(domain, faces[triangle]));
    const corners = [...verticesOfFace(domain, faces[triangle])];
    const offsets = transpose(corners.map(offsetOf));
    const places = unknownsOf(triangle).map((unknown) => free.indexOf(unknown));
    for (const { lambda, weight } of ruleAbout(corners.indexOf(tip))) {
      const size = weight * area * coefficient(material);
      const field = singularField(offsets.map((axis) => dot(axis, lambda)), Math.atan2(y, x));
      const slopes = scalarGradients(lambda)
        .map((parts) => transpose(gradients).map((axis) => dot(axis, parts)));
      energy += size * dot(field, field);
      places.forEach((row, i) => {
        if (row < 0) return;
        load[row] += size * dot(slopes[i], field);
        places.forEach((column, j) => {
          if (column >= 0) matrix[row][column] += size * dot(slopes[i], slopes[j]);
        });
      });
    }
  }
  return dot(load, solve(matrix, transpose([load])).flat()) / energy;
}

/** All are 1 unless the domain is corrected, and a sheet's free edge runs into the cross-section. */
export function edgeFactorsOf(section: CrossSection, materials: Material[]): EdgeFactors {
  const { domain, faces, wallEdges } = section;
  const [mass, stiffness] = [0, 1].map(() => new Float64Array(faces.length).fill(1));
  if (!domain.atSharpEdge) return { mass, stiffness };
  const tips = new Set(sharpEdges(domain).flatMap((edge) => [...verticesOfEdge(domain, edge)]));
  for (const edge of wallEdges) {
    const ends = [...verticesOfEdge(domain, edge)];
    for (const [tip, along] of [ends, ends.toReversed()].filter(([tip]) => tips.delete(tip))) {
      const fan = [...faces.keys()].filter((k) => verticesOfFace(domain, faces[k]).includes(tip));
      const correct = (factors: Float64Array, coefficient: (material: number) => number) => {
        const share = heldShare(section, { tip, along, fan }, coefficient);
        for (const triangle of fan) factors[triangle] = Math.min(factors[triangle], share);
      };
      correct(mass, (material) => meanValue(materials[material].epsilon));
      correct(stiffness, (material) => 1 / meanValue(materials[material].mu));
    }
  }
  return { mass, stiffness };
}
