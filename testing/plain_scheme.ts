/** The scheme's matrices by plain quadrature and products, apart from all that a backend is given. */
import { tabulate } from "../lib/fem/element.ts";
import { facesOfKind } from "../lib/fem/face_kinds.ts";
import { EXACT_RULE, LUMPING_RULE } from "../lib/fem/quadrature.ts";
import { cellMetrics, type System } from "../lib/fem/system.ts";
import { isotropic, type Tensor } from "../lib/fem/tensor.ts";
import { dot, identity, solve } from "../lib/linalg/dense.ts";
import { pointInCell } from "../lib/mesh/cell_map.ts";
import type { Substep } from "../lib/scheme/backend.ts";
import { assembledProduct, linearCombination, type Product } from "./systems.ts";

const cross = ([a, b, c]: number[], [x, y, z]: number[]) => [
  b * z - c * y,
  c * x - a * z,
  a * y - b * x,
];

/** The derivatives of a cell's map along λ1, λ2, λ3. Central differences are exact for it. */
function tangentsAt({ domain }: System, cell: number, lambda: number[]): number[][] {
  return [1, 2, 3].map((axis) => {
    const [ahead, behind] = [0.5, -0.5].map((shift) => {
      const moved = lambda.map((own, i) => own + (i === axis ? shift : i === 0 ? -shift : 0));
      return pointInCell(domain.mesh, cell, moved);
    });
    return ahead.map((x, i) => x - behind[i]);
  });
}

/**
 * ⟨w n × u, n × v⟩ with the weights 1/12 at a face's corners and 3/4 at its centre. `weightOf` takes
 * the index of a material.
 */
export function sheetProduct(
  system: System,
  faces: Uint32Array,
  weightOf: (material: number) => number,
): Product {
  const { domain: { topology, materialOf }, element, space } = system;
  const rule = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3, 1 / 3, 1 / 3]];
  const points = [...faces].flatMap((face) => {
    const cell = topology.faceCells[2 * face];
    const opposite = [...topology.cellFaces.subarray(4 * cell, 4 * cell + 4)].indexOf(face);
    return rule.map((onFace, q) => {
      const lambda = onFace.toSpliced(opposite, 0, 0);
      const tangents = tangentsAt(system, cell, lambda);
      const [a, b, c] = [[0, 0, 0], ...tangents].toSpliced(opposite, 1);
      const normal = cross(b.map((x, i) => x - a[i]), c.map((x, i) => x - a[i]));
      const area = Math.hypot(...normal) / 2;
      // A field's reference value is its product with the tangents.
      const toField = solve(tangents, identity(3));
      const { values } = tabulate(element, lambda);
      const traces = element.shapes.map((_, i) => {
        const field = toField.map((row) => dot(row, values.subarray(3 * i, 3 * i + 3)));
        return cross(normal, field).map((x) => x / (2 * area));
      });
      const weight = weightOf(materialOf[cell]) * area * (q < 3 ? 1 / 12 : 3 / 4);
      return { slots: space.slots.subarray(24 * cell), traces, weight };
    });
  });
  return (x) => {
    const y = new Float64Array(x.length);
    for (const { slots, traces, weight } of points) {
      const trace = [0, 1, 2].map((k) => traces.reduce((s, own, i) => s + own[k] * x[slots[i]], 0));
      traces.forEach((own, i) =>
        y[slots[i]] += space.fixed[slots[i]] ? 0 : weight * dot(own, trace)
      );
    }
    return y;
  };
}

/** The mass that the element steps with, for another coefficient in each material. */
export function volumeProduct(system: System, tensorOf: (material: number) => Tensor): Product {
  const mass = cellMetrics(system.domain, "mass", (_, index) => tensorOf(index));
  const metrics = { ...system.metrics, mass };
  return assembledProduct({ ...system, metrics }, system.element.lumped ? "lumped" : "mass");
}

/** The scheme's K, M and S without its conductions, and the exact mass. */
export function matricesOf(system: System) {
  const { materials } = system.domain;
  const absorbingFaces = facesOfKind(system.domain, "absorbing");
  const determinant = ([xx, yy, zz, xy, xz, yz]: Tensor) =>
    dot([xx, xy, xz], cross([xy, yy, yz], [xz, yz, zz]));
  const conduction = volumeProduct(system, (index) => isotropic(materials[index].sigma));
  // √(ε/μ), of the geometric means of the eigenvalues.
  const admittance = (index: number) =>
    (determinant(materials[index].epsilon) / determinant(materials[index].mu)) ** (1 / 6);
  const absorption = sheetProduct(system, absorbingFaces, admittance);
  return {
    K: assembledProduct(system, "stiffness"),
    M: volumeProduct(system, (index) => materials[index].epsilon),
    exactMass: assembledProduct(system, "mass"),
    S: (x: Float64Array) => linearCombination([1, conduction(x)], [1, absorption(x)]),
  };
}

/** One term w · (x · functions) functions of a product, over a cell's slots. */
interface RankOne {
  cell: number;
  weight: number;
  functions: number[];
}

function sumOfRankOnes({ space }: System, terms: RankOne[]): Product {
  return (x) => {
    const y = new Float64Array(x.length);
    for (const { cell, weight, functions } of terms) {
      const slots = space.slots.subarray(24 * cell);
      const value = weight * functions.reduce((total, own, i) => total + own * x[slots[i]], 0);
      functions.forEach((own, i) => y[slots[i]] += space.fixed[slots[i]] ? 0 : value * own);
    }
    return y;
  };
}

/** M Λ, K / Λ and β K of a domain with a matched layer, at a real s. */
export function stretchedMatrices(system: System, s: number) {
  const { domain: { mesh, materials, materialOf, layer }, element } = system;
  const { inner, thickness, strength, shift } = layer!;
  const ratesAt = (cell: number, lambda: number[]) =>
    pointInCell(mesh, cell, lambda).map((x, k) =>
      strength * (Math.max(0, inner.min[k] - x, x - inner.max[k]) / thickness) ** 2
    );
  const stretchAt = (cell: number, lambda: number[]) => {
    const [x, y, z] = ratesAt(cell, lambda).map((rate) => 1 + rate / (s + shift));
    return [y * z / x, x * z / y, x * y / z];
  };
  // The curl's linear part at a Gauss point is its mean against that point's Lagrange polynomial.
  const [near, far] = [0.5854101966249685, 0.1381966011250105];
  const curlTables = EXACT_RULE.points.map((point) => tabulate(element, point).curls);
  const linearCurls = [0, 1, 2, 3].map((q) =>
    curlTables[0].map((_, i) =>
      EXACT_RULE.points.reduce(
        (total, point, p) =>
          total + 4 * EXACT_RULE.weights[p] * (point[q] - far) / (near - far) * curlTables[p][i],
        0,
      )
    )
  );
  const masses: RankOne[] = [];
  const curls: RankOne[] = [];
  const slownesses = materials.map(({ epsilon, mu }) =>
    Math.cbrt([0, 1, 2].reduce((product, k) => product * epsilon[k] * mu[k], 1))
  );
  const viscosity = system.metrics.stiffness.slice();
  materialOf.forEach((material, cell) => {
    const { epsilon, mu } = materials[material];
    const tangents = tangentsAt(system, cell, [0.25, 0.25, 0.25, 0.25]);
    const determinant = dot(tangents[0], cross(tangents[1], tangents[2]));
    const volume = Math.abs(determinant) / 6;
    const along = (row: number[], table: Float64Array) =>
      element.shapes.map((_, i) => dot(row, table.subarray(3 * i, 3 * i + 3)));
    let meanRate = 0;
    LUMPING_RULE.points.forEach((point, q) => {
      meanRate += LUMPING_RULE.weights[q] * ratesAt(cell, point).reduce((a, b) => a + b);
      const { values } = tabulate(element, point);
      solve(tangents, identity(3)).forEach((row, axis) => {
        const weight = volume * LUMPING_RULE.weights[q] * epsilon[axis] *
          stretchAt(cell, point)[axis];
        masses.push({ cell, weight, functions: along(row, values) });
      });
    });
    linearCurls.forEach((table, q) =>
      stretchAt(cell, [0, 1, 2, 3].map((i) => i === q ? near : far)).forEach((stretch, axis) => {
        const functions = along(tangents.map((tangent) => tangent[axis] / determinant), table);
        curls.push({ cell, weight: volume / 4 / mu[axis] * (1 / stretch - 1), functions });
      })
    );
    const slowness = slownesses[material];
    const contrast = Math.min(3, Math.sqrt(slowness / Math.min(...slownesses)));
    const rate = Math.max(meanRate, Math.min(contrast * meanRate, system.domain.layer!.strength));
    for (let k = 0; k < 6; k++) {
      viscosity[6 * cell + k] *= 0.04 * rate * volume ** (2 / 3) * slowness;
    }
  });
  const K = assembledProduct(system, "stiffness");
  const change = sumOfRankOnes(system, curls);
  return {
    mass: sumOfRankOnes(system, masses),
    stiffness: (x: Float64Array) => linearCombination([1, K(x)], [1, change(x)]),
    viscous: assembledProduct(
      { ...system, metrics: { ...system.metrics, stiffness: viscosity } },
      "stiffness",
    ),
  };
}

/** The inverse of a matrix that has the mass's blocks, from its products with unit vectors. */
export function blockInverse({ space }: System, matrix: Product): Product {
  const { blockStart, fixed, size } = space;
  const blocks = Array.from(blockStart.subarray(1), (end, block) => {
    const slots = Array.from({ length: end - blockStart[block] }, (_, i) => blockStart[block] + i);
    return slots.filter((slot) => !fixed[slot]);
  });
  const columns = Array.from(
    { length: Math.max(...blocks.map(({ length }) => length)) },
    (_, k) => {
      const units = new Float64Array(size);
      for (const slots of blocks) if (k < slots.length) units[slots[k]] = 1;
      return matrix(units);
    },
  );
  const inverses = blocks.map((slots) =>
    solve(slots.map((row) => slots.map((_, k) => columns[k][row])), identity(slots.length))
  );
  return (x) => {
    const y = new Float64Array(size);
    blocks.forEach((slots, block) => {
      const own = slots.map((slot) => x[slot]);
      slots.forEach((slot, i) => y[slot] = dot(inverses[block][i], own));
    });
    return y;
  };
}

/** The stiffness of the tetrahedra of this depth or more. */
export function deepStiffness(system: System, depths: Uint8Array, depth: number): Product {
  const stiffness = system.metrics.stiffness.map((g, i) =>
    depths[Math.floor(i / 6)] >= depth ? g : 0
  );
  return assembledProduct({ ...system, metrics: { ...system.metrics, stiffness } }, "stiffness");
}

/** W ← W − weight · W K_depth W, from the last substep to the first. */
export function localInverse(
  system: System,
  depths: Uint8Array,
  substeps: readonly Substep[],
  inverse: Product,
): Product {
  return substeps.reduceRight((W, { depth, weight }): Product => {
    const K = deepStiffness(system, depths, depth);
    return (x) => W(linearCombination([1, x], [-weight, K(W(x))]));
  }, inverse);
}
