/** The matched layer as a term: its part of S, and the table of `program/layer.ts`. */
import { InputError } from "../../base/errors.ts";
import { HOME_POINT, LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { LAYER_POINTS, type SampledLayer, sampleLayer } from "../../fem/sampled_layer.ts";
import { LUMPING_RULE } from "../../fem/quadrature.ts";
import { blockAt, type System } from "../../fem/system.ts";
import { packedIndex } from "../../linalg/packed.ts";
import { barycentricGradients, jacobian } from "../../mesh/mesh.ts";
import { LAYER_ROW, LAYER_STATES, layerProgram, lumpedValues } from "../program/layer.ts";
import type { BlockPart, Term } from "./term.ts";

/** [cells × `LAYER_ROW.width`] `length` is the backend's unit. */
function layerTable(
  system: System,
  layer: SampledLayer,
  step: number,
  length: number,
): Float64Array {
  const { domain: { mesh, materials, materialOf }, metrics } = system;
  const { cells, rates, viscosities } = layer;
  const half = step / 2;
  const gain = (rate: number) => 1 / (1 + half * (system.domain.layer!.shift + rate));
  const table = new Float64Array(LAYER_ROW.width * cells.length);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  cells.forEach((cell, index) => {
    const row = table.subarray(LAYER_ROW.width * index);
    const { epsilon, mu } = materials[materialOf[cell]];
    const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
    barycentricGradients(j, determinant, gradients);
    const size = Math.abs(determinant);
    for (let k = 0; k < 6; k++) row[k] = viscosities[index] * metrics.stiffness[6 * cell + k];
    for (let axis = 0; axis < 3; axis++) {
      const curlScale = Math.sqrt(length / (mu[axis] * size));
      const valueScale = Math.sqrt(epsilon[axis] * size / 6 / half);
      for (let k = 0; k < 3; k++) {
        row[LAYER_ROW.curlFrame + 3 * axis + k] = curlScale * j[3 * k + axis];
        row[LAYER_ROW.valueFrame + 3 * axis + k] = valueScale * gradients[3 * k + axis];
      }
      for (let q = 0; q < LAYER_POINTS.length; q++) {
        const rate = rates[3 * (LAYER_POINTS.length * index + q) + axis];
        row[LAYER_ROW.points + 6 * q + axis] = half * rate;
        row[LAYER_ROW.points + 6 * q + 3 + axis] = gain(rate);
      }
    }
    row[LAYER_ROW.plainGain] = gain(0);
  });
  return table;
}

/** The mass times (Λ − 1) / h at s = 1/h, which is what the layer answers at once. */
function layerDamping(system: System, cells: Uint32Array, table: Float64Array): BlockPart {
  const { slots, fixed, blockStart, entryStart } = system.space;
  const values = lumpedValues(system.element);
  const atHome = LUMPING_RULE.points
    .map((_, point) => HOME_POINT.flatMap((home, i) => home === point ? [i] : []));
  // [3 functions] One component of each, in the value frame.
  const fields = new Float64Array(3);
  const addComponent = (
    matrix: Float64Array,
    scale: number,
    index: number,
    q: number,
    axis: number,
  ) => {
    const first = LAYER_ROW.width * index;
    const point = first + LAYER_ROW.points + 6 * q;
    const x = table[point + axis];
    const y = table[point + (axis + 1) % 3];
    const z = table[point + (axis + 2) % 3];
    const stretch = table[point + 3 + axis] *
      (y + z - x + y * z * table[first + LAYER_ROW.plainGain]);
    const weight = scale * LUMPING_RULE.weights[q] * stretch;
    const frame = first + LAYER_ROW.valueFrame + 3 * axis;
    const functions = atHome[q];
    const block = blockAt(system, cells[index], q);
    for (let a = 0; a < functions.length; a++) {
      fields[a] = 0;
      for (let k = 0; k < 3; k++) fields[a] += table[frame + k] * values[3 * q + k][functions[a]];
      const row = slots[LOCAL_FUNCTIONS * cells[index] + functions[a]];
      for (let b = 0; b <= a; b++) {
        const column = slots[LOCAL_FUNCTIONS * cells[index] + functions[b]];
        if (fixed[row] || fixed[column]) continue;
        const at = packedIndex(row - blockStart[block], column - blockStart[block]);
        matrix[entryStart[block] + at] += weight * fields[a] * fields[b];
      }
    }
  };
  return (matrix, scale) => {
    for (let index = 0; index < cells.length; index++) {
      for (let q = 0; q < atHome.length; q++) {
        for (let axis = 0; axis < 3; axis++) addComponent(matrix, scale, index, q, axis);
      }
    }
  };
}

export function layerTerms(system: System, step: number, length: number): Term[] {
  const { domain, element } = system;
  const layer = sampleLayer(domain);
  if (!layer) return [];
  if (!element.lumped) throw new InputError('N1 cannot step a matched layer. Use "EJ1".');
  const { cells } = layer;
  const values = layerTable(system, layer, step, length);
  const part = {
    key: `${element.key}: layer`,
    program: layerProgram(element),
    cells,
    tables: { stiffness: { width: LAYER_ROW.width, values } },
  };
  const state = { name: "layer", cells, width: LAYER_STATES };
  return [{ damping: layerDamping(system, cells, values), cellFilter: { part, state } }];
}

/**
 * The system as a field that flips its sign in every step feels it. The viscosity takes the rate of
 * half a step earlier, so for that field it is a stiffness of 2β/τ times K, and limits the step.
 */
export function withViscousStiffness(system: System, step: number): System {
  const layer = sampleLayer(system.domain);
  if (!layer || step === 0) return system;
  const stiffness = system.metrics.stiffness.slice();
  layer.cells.forEach((cell, index) => {
    for (let k = 0; k < 6; k++) stiffness[6 * cell + k] *= 1 + 2 * layer.viscosities[index] / step;
  });
  return { ...system, metrics: { ...system.metrics, stiffness } };
}
