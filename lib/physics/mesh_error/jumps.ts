/**
 * The error indicator of a field at one moment. With H = μ⁻¹ curl u and D = ε v, a face has
 *
 *     η² = h ∫ ( |[n × H]|² / max μ⁻¹ + [n · D]² / max ε ) dS,
 *
 * which its cells share. [·] is the jump across it, and h their mean volume over its area. The
 * components are taken along the cells' own maps, so they are right on curved faces too.
 */
import { type Domain, neighbourOf } from "../../fem/domain.ts";
import { type Element, LOCAL_FUNCTIONS, tabulate } from "../../fem/element.ts";
import { type ByKind, kindOfFace } from "../../fem/face_kinds.ts";
import { depthsIn } from "../../fem/layer.ts";
import { edgeFactor } from "../../fem/sharp_edges.ts";
import { EDGE_MIDDLES, faceCentre, verticesOfFace } from "../../fem/simplices.ts";
import { sleeveVertices } from "../../fem/sleeve.ts";
import type { System } from "../../fem/system.ts";
import { inverse, meanValue, type Tensor, writeGram } from "../../fem/tensor.ts";
import { addMultiple } from "../../linalg/combinations.ts";
import { magnitude } from "../../linalg/complex.ts";
import { CellMap } from "../../mesh/cell_map.ts";
import { barycentricGradients, isCurved, jacobian } from "../../mesh/mesh.ts";
import { LOCAL_EDGES, LOCAL_FACES } from "../../mesh/topology.ts";
import { dispersionOf, meanPermittivity } from "../media/permittivity.ts";

/** Whether the exact field has no jump there. On a magnetic wall the jump is the value itself. */
const IS_SMOOTH: ByKind<boolean> = {
  interior: true,
  periodic: true,
  pmc: true,
  pec: false,
  absorbing: false,
  sheet: false,
  metal: false,
  port: false,
};

/**
 * [4 faces × 3 midpoints × 4] Where a cell's traces have the face's corners, and the opposite one.
 * A face's midpoints are a rule of degree 2, and a cell has only six.
 */
const TRACES = Uint8Array.from(
  LOCAL_FACES.flatMap((corners, face) =>
    LOCAL_EDGES.flatMap(([a, b], edge) =>
      a === face || b === face ? [] : [...corners, 4 + face].map((place) => 8 * edge + place)
    )
  ),
);

/** What is special about a moment at which sources act, in the system's numbering. */
export interface Driven {
  /** [faces] and [tetrahedra] 1 for those that do not count. */
  skipsFace: Uint8Array;
  skipsCell: Uint8Array;
  /** [2 × 24] What the unknowns of some cells lack of u, and then of v. */
  lacking: Map<number, Float64Array>;
}

/** [tetrahedra] each. On a part they are this process's share. */
export interface Measurement {
  squares: Float64Array;
  /** ∫ μ⁻¹ |curl u|² + ε |v|² */
  energies: Float64Array;
}

/**
 * For curl u and then v at each midpoint: the `columns` of a cell's u and v that have a part in it,
 * with three `weights` each.
 */
function midpointRows(element: Element) {
  const ends: number[] = [];
  const columns: number[] = [];
  const weights: number[] = [];
  for (const { curls, values } of EDGE_MIDDLES.map((lambda) => tabulate(element, lambda))) {
    for (const [field, table] of [curls, values].entries()) {
      for (let i = 0; i < element.shapes.length; i++) {
        const vector = table.subarray(3 * i, 3 * i + 3);
        if (!vector.some(Boolean)) continue;
        columns.push(LOCAL_FUNCTIONS * field + i);
        weights.push(...vector);
      }
      ends.push(columns.length);
    }
  }
  return {
    ends: new Int32Array(ends),
    columns: new Int32Array(columns),
    weights: new Float64Array(weights),
  };
}

/**
 * The gains weigh the two halves of the energy. ε counts as large as it is at ω, with its losses and
 * poles. A plasma also rings with charges that no wave sees and no mesh resolves, so H speaks for it.
 */
function mediaOf(domain: Domain, omega: number) {
  return domain.materials.map(({ epsilon, mu, sigma }, index) => {
    const branches = dispersionOf(domain, index).flatMap(({ admittance }) => admittance.branches);
    const rings = branches.some(({ inductance }) => inductance > 0);
    const whole = magnitude(meanPermittivity(domain, index, omega));
    return {
      epsilon,
      nu: inverse(mu),
      meanEpsilon: meanValue(epsilon),
      meanNu: 1 / meanValue(mu),
      isPlain: sigma === 0 && dispersionOf(domain, index).length === 0,
      gain: rings ? 0 : Math.max(1, whole / meanValue(epsilon)),
      magneticGain: rings ? 2 : 1,
    };
  });
}

/** |s| of the matched layer, which divides μ⁻¹ and multiplies ε for a wave that enters it. */
function stretchAt(domain: Domain, face: number, omega: number): number {
  const { layer } = domain;
  if (!layer) return 1;
  const depths = depthsIn(layer, faceCentre(domain, face));
  const rate = layer.strength * Math.max(depths[0], depths[1], depths[2]) ** 2;
  return Math.sqrt(((layer.shift + rate) ** 2 + omega ** 2) / (layer.shift ** 2 + omega ** 2));
}

/** Writes G x for the `Tensor` G and the vector x at these places, and returns x · G x. */
function apply(
  g: Float64Array,
  at: number,
  x: Float64Array,
  from: number,
  out: Float64Array,
  to: number,
) {
  out[to] = g[at] * x[from] + g[at + 3] * x[from + 1] + g[at + 4] * x[from + 2];
  out[to + 1] = g[at + 3] * x[from] + g[at + 1] * x[from + 1] + g[at + 5] * x[from + 2];
  out[to + 2] = g[at + 4] * x[from] + g[at + 5] * x[from + 1] + g[at + 2] * x[from + 2];
  return out[to] * x[from] + out[to + 1] * x[from + 1] + out[to + 2] * x[from + 2];
}

export class Jumps {
  readonly #rows: ReturnType<typeof midpointRows>;
  readonly #media: ReturnType<typeof mediaOf>;
  /** [faces × 2] The cells that share a face's η². A wall has its one twice. */
  readonly #sides: Uint32Array;
  /** [faces × 4] The form of the two tangential jumps, and the factor of the normal one's square. */
  readonly #weights: Float64Array;
  /** [faces × 3 midpoints × 3] Those three jumps. Periodic twins use the first's. */
  readonly #jumps: Float64Array;
  /** [2 × 24] A cell's u and v, and [6 × 6] its reference curl u and v at the midpoints. */
  readonly #local = new Float64Array(2 * LOCAL_FUNCTIONS);
  readonly #fields = new Float64Array(36);
  /** [6 × 8] There, H along the way from corner 0 to each, and D through the face opposite each. */
  readonly #traces = new Float64Array(48);
  readonly #map: CellMap;
  readonly #gradients = new Float64Array(9);
  /** [2 × 6] A curved cell's metrics at a point. */
  readonly #metrics = new Float64Array(12);

  /** What depends on frequency is weighed at the angular frequency `omega`. */
  constructor(private readonly system: System, omega: number) {
    const { domain, element, space: { part, size, blockStart, faceBlock } } = system;
    const { mesh, topology: { cellFaces }, periodic } = domain;
    this.#rows = midpointRows(element);
    this.#media = mediaOf(domain, omega);
    this.#map = new CellMap(mesh);
    this.#sides = new Uint32Array(2 * faceBlock.length);
    this.#weights = new Float64Array(4 * faceBlock.length);
    this.#jumps = new Float64Array(9 * faceBlock.length);
    // The owner of a face's unknowns holds both of its cells.
    const isForeign = new Uint8Array(size);
    for (const slot of part?.halo.slots ?? []) isForeign[slot] = 1;
    // The jumps round a wire never fall, and its calibration has made up for them.
    const nearWires = sleeveVertices(part?.whole ?? domain);
    const isNearWire = (vertex: number) => nearWires.has(part?.vertices[vertex] ?? vertex);
    const j = new Float64Array(9);
    const volumes = new Float64Array(cellFaces.length / 4)
      .map((_, cell) => Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 6);
    for (let at = 0; at < cellFaces.length; at++) {
      const face = cellFaces[at];
      const cell = Math.floor(at / 4);
      if (domain.topology.faceCells[2 * face] !== cell) continue;
      if (periodic && periodic.faceClass[face] !== face) continue;
      if (!IS_SMOOTH[kindOfFace(domain, face)] || isForeign[blockStart[faceBlock[face]]]) continue;
      if (nearWires.size > 0 && verticesOfFace(domain, face).some(isNearWire)) continue;
      this.#weigh(face, cell, neighbourOf(domain, cell, at % 4), volumes, omega);
    }
  }

  /** `u` and `v` have their halos. */
  measure(u: Float64Array, v: Float64Array, driven?: Driven): Measurement {
    const { materialOf } = this.system.domain;
    const ownsCell = this.system.space.part?.ownsCell;
    const energies = new Float64Array(materialOf.length);
    this.#jumps.fill(0);
    for (let cell = 0; cell < energies.length; cell++) {
      this.#evaluate(cell, u, v, driven?.lacking.get(cell));
      const energy = this.#trace(cell);
      this.#addToFaces(cell);
      if (ownsCell?.[cell] !== 0 && !driven?.skipsCell[cell]) energies[cell] = energy;
    }
    return { squares: this.#squares(driven), energies };
  }

  #weigh(face: number, cell: number, behind: number, volumes: Float64Array, omega: number): void {
    const { domain } = this.system;
    const { mesh: { points }, topology: { faces }, materialOf } = domain;
    const other = behind < 0 ? cell : behind;
    let first = 0;
    let mixed = 0;
    let second = 0;
    for (let axis = 0; axis < 3; axis++) {
      const origin = points[3 * faces[3 * face] + axis];
      const a = points[3 * faces[3 * face + 1] + axis] - origin;
      const b = points[3 * faces[3 * face + 2] + axis] - origin;
      first += a * a;
      mixed += a * b;
      second += b * b;
    }
    const one = this.#media[materialOf[cell]];
    const two = this.#media[materialOf[other]];
    const stretch = stretchAt(domain, face, omega);
    // The divisor is the square of twice the area.
    const size = (volumes[cell] + volumes[other]) / 6 / (first * second - mixed * mixed);
    const magneticGain = (one.magneticGain + two.magneticGain) / 2;
    const magnetic = size * magneticGain / Math.max(one.meanNu, two.meanNu) / stretch;
    const electric = size * one.gain * stretch / Math.max(one.meanEpsilon, two.meanEpsilon);
    // Where a medium with a current of its own ends, ε v does jump. Inside it the field is smooth.
    const isContinuous = (one.isPlain && two.isPlain) || (one === two && behind >= 0);
    this.#sides[2 * face] = cell;
    this.#sides[2 * face + 1] = other;
    this.#weights[4 * face] = magnetic * second;
    this.#weights[4 * face + 1] = -2 * magnetic * mixed;
    this.#weights[4 * face + 2] = magnetic * first;
    this.#weights[4 * face + 3] = isContinuous ? electric : 0;
  }

  #evaluate(cell: number, u: Float64Array, v: Float64Array, lacking?: Float64Array): void {
    const { slots } = this.system.space;
    const { ends, columns, weights } = this.#rows;
    const local = this.#local;
    const fields = this.#fields;
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) {
      const slot = slots[LOCAL_FUNCTIONS * cell + i];
      local[i] = u[slot];
      local[LOCAL_FUNCTIONS + i] = v[slot];
    }
    if (lacking) addMultiple(local, 1, lacking);
    for (let row = 0, k = 0; row < ends.length; row++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (const end = ends[row]; k < end; k++) {
        const coefficient = local[columns[k]];
        x += weights[3 * k] * coefficient;
        y += weights[3 * k + 1] * coefficient;
        z += weights[3 * k + 2] * coefficient;
      }
      fields[3 * row] = x;
      fields[3 * row + 1] = y;
      fields[3 * row + 2] = z;
    }
  }

  /** Returns the cell's energy. */
  #trace(cell: number): number {
    const { domain, metrics } = this.system;
    const { nu, epsilon, gain, magneticGain } = this.#media[domain.materialOf[cell]];
    const traces = this.#traces;
    const isBent = isCurved(domain.mesh, cell);
    if (isBent) this.#map.select(cell);
    const stiffness = isBent ? this.#metrics : metrics.stiffness;
    const mass = isBent ? this.#metrics : metrics.mass;
    let energy = 0;
    for (let q = 0; q < 6; q++) {
      if (isBent) this.#bend(cell, q, nu, epsilon);
      energy += magneticGain *
          apply(stiffness, isBent ? 0 : 6 * cell, this.#fields, 6 * q, traces, 8 * q + 1) +
        gain * apply(mass, isBent ? 6 : 6 * cell, this.#fields, 6 * q + 3, traces, 8 * q + 5);
      traces[8 * q + 4] = -traces[8 * q + 5] - traces[8 * q + 6] - traces[8 * q + 7];
    }
    return energy / 36;
  }

  #bend(cell: number, q: number, nu: Tensor, epsilon: Tensor): void {
    const { domain } = this.system;
    const { j, determinant } = this.#map.moveTo(EDGE_MIDDLES[q]);
    const size = Math.abs(determinant);
    barycentricGradients(j, determinant, this.#gradients);
    writeGram(nu, j, edgeFactor(domain, "stiffness", cell) / size, this.#metrics, 0);
    writeGram(epsilon, this.#gradients, edgeFactor(domain, "mass", cell) * size, this.#metrics, 6);
  }

  #addToFaces(cell: number): void {
    const { topology: { cellFaces }, periodic } = this.system.domain;
    const traces = this.#traces;
    const jumps = this.#jumps;
    for (let local = 0, k = 0; local < 4; local++) {
      const face = cellFaces[4 * cell + local];
      const first = 9 * (periodic ? periodic.faceClass[face] : face);
      // The traces of H have the determinant's sign. Times this, that tells a face's sides apart.
      const sign = local % 2 === 0 ? 1 : -1;
      for (let at = first; at < first + 9; at += 3, k += 4) {
        jumps[at] += sign * (traces[TRACES[k + 1]] - traces[TRACES[k]]);
        jumps[at + 1] += sign * (traces[TRACES[k + 2]] - traces[TRACES[k]]);
        jumps[at + 2] += traces[TRACES[k + 3]];
      }
    }
  }

  #squares(driven?: Driven): Float64Array {
    const weights = this.#weights;
    const jumps = this.#jumps;
    const squares = new Float64Array(this.system.domain.materialOf.length);
    for (let face = 0; 4 * face < weights.length; face++) {
      const one = this.#sides[2 * face];
      const two = this.#sides[2 * face + 1];
      if (driven && driven.skipsFace[face] + driven.skipsCell[one] + driven.skipsCell[two] > 0) {
        continue;
      }
      let sum = 0;
      for (let at = 9 * face, w = 4 * face; at < 9 * face + 9; at += 3) {
        sum += jumps[at] * (weights[w] * jumps[at] + weights[w + 1] * jumps[at + 1]) +
          weights[w + 2] * jumps[at + 1] ** 2 + weights[w + 3] * jumps[at + 2] ** 2;
      }
      squares[one] += sum / 2;
      squares[two] += sum / 2;
    }
    return squares;
  }
}
