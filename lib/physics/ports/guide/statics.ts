/** The static potentials of a cross-section, on straight triangles that can be refined. */
import { remembered } from "../../../base/remembered.ts";
import { simplexRule } from "../../../fem/quadrature.ts";
import { vertexPoint, verticesOfEdge, verticesOfFace } from "../../../fem/simplices.ts";
import { choleskyInverse } from "../../../linalg/cholesky.ts";
import { sparseSum } from "../../../linalg/combinations.ts";
import { buildSparse, type SparseMatrix } from "../../../linalg/sparse.ts";
import { assemble, type Frame, type PlaneTensor, vectorMetric } from "./assembly.ts";
import { type CrossSection, numberUnknowns } from "./cross_section.ts";
import { planeCoordinates } from "./plane.ts";
import { scalarGradients, TRIANGLE_EDGES } from "./triangle.ts";

const RULE = simplexRule(2, 2);
/** It holds a conductor's potential. The matrix's own entries are about as large as ε. */
const PENALTY = 1e14;

interface Corner {
  name: number;
  /** [2] */
  at: number[];
  /** The number of the conductor that it lies on, or −1. */
  conductor: number;
}

/** `origin` is the cross-section's triangle that it lies in. */
type Triangle = { corners: Corner[]; origin: number };

const edgeName = (a: number, b: number) => a < b ? `${a} ${b}` : `${b} ${a}`;

function frameOf({ corners: [a, b, c] }: Triangle, material: number): Frame {
  const [[bx, by], [cx, cy]] = [b, c].map(({ at }) => at.map((along, i) => along - a.at[i]));
  const twice = bx * cy - by * cx;
  const gradients = [[cy / twice, -cx / twice], [-by / twice, bx / twice]];
  return { material, area: Math.abs(twice) / 2, gradients };
}

export class Triangulation {
  #triangles: Triangle[];
  readonly #walls: Set<string>;
  #nextName: number;

  constructor(readonly section: CrossSection) {
    const { domain, faces, plane, conductors, wallEdges } = section;
    const cornerOf = (name: number) => ({
      name,
      at: planeCoordinates(plane, vertexPoint(domain, name)),
      conductor: conductors.findIndex(({ vertices }) => vertices.has(name)),
    });
    this.#triangles = Array.from(faces, (face, origin) => (
      { corners: Array.from(verticesOfFace(domain, face), cornerOf), origin }
    ));
    const ends = [...wallEdges].map((edge) => verticesOfEdge(domain, edge));
    this.#walls = new Set(ends.map(([a, b]) => edgeName(a, b)));
    this.#nextName = domain.mesh.points.length / 3;
  }

  /** Replaces each triangle by its parts, which may have corners at a share of its edges. */
  #split(
    share: number,
    partsOf: (corners: Corner[], cut: (a: Corner, b: Corner) => Corner) => Corner[][],
  ) {
    const cuts = new Map<string, Corner>();
    const cut = (a: Corner, b: Corner) =>
      remembered(cuts, edgeName(a.name, b.name), () => {
        const name = this.#nextName;
        this.#nextName++;
        const isOnWall = this.#walls.has(edgeName(a.name, b.name));
        if (isOnWall) this.#walls.add(edgeName(a.name, name)).add(edgeName(b.name, name));
        const at = a.at.map((along, i) => along + share * (b.at[i] - along));
        return { name, at, conductor: isOnWall ? a.conductor : -1 };
      });
    this.#triangles = this.#triangles
      .flatMap(({ corners, origin }) =>
        partsOf(corners, cut).map((corners) => ({ corners, origin }))
      );
  }

  quarter(): void {
    this.#split(1 / 2, ([a, b, c], cut) => {
      const [ab, bc, ca] = [cut(a, b), cut(b, c), cut(c, a)];
      return [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]];
    });
  }

  /** Shrinks the triangles round a vertex to a share of their size. */
  gradeTowards(vertex: number, share: number): void {
    this.#split(share, (corners, cut) => {
      const tip = corners.find(({ name }) => name === vertex);
      if (!tip) return [corners];
      const [a, b] = corners.filter((corner) => corner !== tip);
      return [[tip, cut(tip, a), cut(tip, b)], [cut(tip, a), a, b], [cut(tip, a), b, cut(tip, b)]];
    });
  }

  /** `tensors` has one for each material, as ε. The functions are quadratic. */
  problem(tensors: readonly PlaneTensor[]) {
    const { domain: { materialOf, topology }, faces, conductors } = this.section;
    const triangles = this.#triangles;
    const names = new Map<string, number>();
    const nameOf = (a: Corner, b: Corner) =>
      remembered(names, edgeName(a.name, b.name), () => names.size);
    const pairs = [[0, 0], [1, 1], [2, 2], ...TRIANGLE_EDGES];
    const unknowns = numberUnknowns(
      triangles.flatMap(({ corners }) => pairs.map(([a, b]) => nameOf(corners[a], corners[b]))),
      pairs.length,
    );
    const { count, indices } = unknowns;
    const isHeld = new Uint8Array(count);
    const loads = conductors.slice(0, -1).map(() => new Float64Array(count));
    triangles.forEach(({ corners }, k) =>
      pairs.forEach(([a, b], i) => {
        const [{ name, conductor }, unknown] = [corners[a], indices[pairs.length * k + i]];
        if (a === b ? conductor >= 0 : this.#walls.has(edgeName(name, corners[b].name))) {
          isHeld[unknown] = 1;
        }
        if (a === b && loads[conductor]) loads[conductor][unknown] = PENALTY;
      })
    );
    const held = buildSparse(count, count, (row, add) => add(row, isHeld[row]));
    const frames = triangles.map((triangle) => {
      const frame = frameOf(triangle, materialOf[topology.faceCells[2 * faces[triangle.origin]]]);
      return RULE.points.map(() => frame);
    });
    return {
      /** ∫ ∇u · T ∇v, with a factor for each triangle of the cross-section. */
      energy: (factorOf: (origin: number) => number) =>
        assemble(
          unknowns,
          { rule: RULE, frames },
          scalarGradients,
          (frame, k) =>
            vectorMetric(
              { ...frame, area: frame.area * factorOf(triangles[k].origin) },
              tensors[frame.material],
            ),
        ),
      /** For each conductor but the last, the potential that is 1 on it and 0 on the others. */
      potentials(energy: SparseMatrix): Float64Array[] {
        const solve = choleskyInverse(sparseSum(energy, PENALTY, held));
        return loads.map((load) => {
          const potential = new Float64Array(count);
          solve(potential, load);
          return potential;
        });
      },
    };
  }
}
