/** The matched layer as a term: its part of S, and the table of `program/layer.ts`. */
import { InputError } from "../../base/errors.ts";
import { functionsAtHome, LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { LAYER_POINTS, type SampledLayer, sampleLayer } from "../../fem/sampled_layer.ts";
import { LUMPING_RULE } from "../../fem/quadrature.ts";
import { edgeFactor } from "../../fem/sharp_edges.ts";
import { blockAt, type System } from "../../fem/system.ts";
import { packedIndex } from "../../linalg/packed.ts";
import { barycentricGradients, jacobian } from "../../mesh/mesh.ts";
import { LAYER_ROW, layerProgram, layerRowWidth, lumpedValues } from "../program/layer.ts";
import type { BlockPart, Term } from "./term.ts";

const AXES = [0, 1, 2];

/** The layer's tetrahedra that are stretched along the same number of axes. */
interface Region {
  stretchedAxes: number;
  /** [cells] Ascending. */
  cells: Uint32Array;
  /** [cells] Their places in the sampled layer. */
  samples: Uint32Array;
}

/** The axes along which a tetrahedron of the layer is stretched. */
function stretchedAxesOf({ rates }: SampledLayer, sample: number): number[] {
  const first = 3 * LAYER_POINTS.length * sample;
  return AXES.filter((axis) => LAYER_POINTS.some((_, q) => rates[first + 3 * q + axis] > 0));
}

function regionsOf(layer: SampledLayer): Region[] {
  const all = layer.cells.map((_, sample) => sample);
  const counts = all.map((sample) => Math.max(1, stretchedAxesOf(layer, sample).length));
  return [1, 2, 3].flatMap((stretchedAxes) => {
    const samples = all.filter((sample) => counts[sample] === stretchedAxes);
    const cells = samples.map((sample) => layer.cells[sample]);
    // A part that the layer misses keeps one empty region, and so takes the others' sweeps.
    const isKept = cells.length > 0 || (all.length === 0 && stretchedAxes === 1);
    return isKept ? { stretchedAxes, cells, samples } : [];
  });
}

/** [cells × the row's width] `length` is the backend's unit. */
function layerTable(
  system: System,
  layer: SampledLayer,
  { stretchedAxes, cells, samples }: Region,
  { step, length }: { step: number; length: number },
): Float64Array {
  const { domain: { mesh, materials, materialOf }, metrics } = system;
  const half = step / 2;
  const gain = (rate: number) => 1 / (1 + half * (system.domain.layer!.shift + rate));
  const width = layerRowWidth(stretchedAxes);
  const table = new Float64Array(width * cells.length);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  cells.forEach((cell, index) => {
    const sample = samples[index];
    const row = table.subarray(width * index);
    const { epsilon, mu } = materials[materialOf[cell]];
    const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
    barycentricGradients(j, determinant, gradients);
    const size = Math.abs(determinant);
    const curlSize = size / edgeFactor(system.domain, "stiffness", cell);
    const valueSize = size * edgeFactor(system.domain, "mass", cell);
    for (let k = 0; k < 6; k++) {
      row[k] = layer.viscosity(sample, step) * metrics.stiffness[6 * cell + k];
    }
    row[LAYER_ROW.plainGain] = gain(0);
    const stretchedFirst = new Set([...stretchedAxesOf(layer, sample), ...AXES]);
    [...stretchedFirst].forEach((axis, place) => {
      const curlScale = Math.sqrt(length / (mu[axis] * curlSize));
      const valueScale = Math.sqrt(epsilon[axis] * valueSize / 6 / half);
      for (let k = 0; k < 3; k++) {
        row[LAYER_ROW.curlFrame + 3 * place + k] = curlScale * j[3 * k + axis];
        row[LAYER_ROW.valueFrame + 3 * place + k] = valueScale * gradients[3 * k + axis];
      }
      if (place >= stretchedAxes) return;
      for (let q = 0; q < LAYER_POINTS.length; q++) {
        const rate = layer.rates[3 * (LAYER_POINTS.length * sample + q) + axis];
        const at = LAYER_ROW.points + 2 * (stretchedAxes * q + place);
        row[at] = half * rate;
        row[at + 1] = gain(rate);
      }
    });
  });
  return table;
}

/** The mass times (Λ − 1) / h at s = 1/h, which is what the layer answers at once. */
function layerDamping(
  system: System,
  { stretchedAxes, cells }: Region,
  table: Float64Array,
): BlockPart {
  const width = layerRowWidth(stretchedAxes);
  const { slots, fixed, blockStart, entryStart } = system.space;
  const values = lumpedValues(system.element);
  const atHome = functionsAtHome(system.element);
  // [3 functions] One component of each, in the value frame.
  const fields = new Float64Array(3);
  const addComponent = (
    matrix: Float64Array,
    scale: number,
    index: number,
    q: number,
    axis: number,
  ) => {
    const first = width * index;
    const point = first + LAYER_ROW.points + 2 * stretchedAxes * q;
    const rate = (own: number) => own % 3 < stretchedAxes ? table[point + 2 * (own % 3)] : 0;
    const plainGain = table[first + LAYER_ROW.plainGain];
    const gain = axis < stretchedAxes ? table[point + 2 * axis + 1] : plainGain;
    const y = rate(axis + 1);
    const z = rate(axis + 2);
    const stretch = gain * (y + z - rate(axis) + y * z * plainGain);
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
  return regionsOf(layer).map((region) => {
    const { stretchedAxes, cells } = region;
    const values = layerTable(system, layer, region, { step, length });
    const program = layerProgram(element, stretchedAxes);
    const part = {
      key: `${element.key}: layer ${stretchedAxes}`,
      program,
      cells,
      tables: { stiffness: { width: layerRowWidth(stretchedAxes), values } },
    };
    const state = { name: "layer", cells, width: program.outputs.length - LOCAL_FUNCTIONS };
    return { damping: layerDamping(system, region, values), cellFilter: { part, state } };
  });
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
    const factor = 1 + 2 * layer.viscosity(index, step) / step;
    for (let k = 0; k < 6; k++) stiffness[6 * cell + k] *= factor;
  });
  return { ...system, metrics: { ...system.metrics, stiffness } };
}
