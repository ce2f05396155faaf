/**
 * Measures what a matched layer sends back. A wave is left with the share q at the outer face, where
 * it is mirrored, so the layer reflects R = q². Its tangential E and H on both faces of the layer
 * give q, whatever the mode. R is large near a guide's cut-off, at grazing incidence, and for an
 * evanescent field, to which the echo then is a loss or a gain.
 */
import { seededRandom } from "../../base/random.ts";
import type { Domain } from "../../fem/domain.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import { depthsIn, type Layer } from "../../fem/layer.ts";
import { placeIn } from "../../fem/parts/subdomain.ts";
import { wholeDomain } from "../../fem/parts/whole.ts";
import { sampleLayer } from "../../fem/sampled_layer.ts";
import { CELL_CENTRE, cellCentre, FACE_CENTRE, faceCentre } from "../../fem/simplices.ts";
import type { System } from "../../fem/system.ts";
import { meanValue } from "../../fem/tensor.ts";
import {
  add,
  type Complex,
  complex,
  conjugate,
  divide,
  magnitude,
  multiply,
  scale,
  squareRoot,
  subtract,
} from "../../linalg/complex.ts";
import { type SparseVector, weightedSum } from "../../linalg/sparse.ts";
import { AXES } from "../../linalg/vector3.ts";
import { locatePoints, type Location } from "../../mesh/locate.ts";
import { cellVolumes, triangleArea } from "../../mesh/measure.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { boundaryFaces, onFace, ownerOf } from "../../mesh/topology.ts";
import type { Phasor } from "../phasors/phasor.ts";
import { impedanceOf } from "../ports/port.ts";
import { type Side, sidesOf } from "./sides.ts";

/** A gauge is a sum over some points with random signs, so that its square estimates an integral. */
const GAUGES = { ofAllSides: 48, ofEnergy: 32 };
const MOST_POINTS = { aSide: 96, ofEnergy: 256 };
/** E and then curl E, on the inner face and then on the outer one. */
const READINGS = 4;
/** What a layer of three cells makes of a near field's reactive power. It falls with their cube. */
const CELLS_ERROR = { cells: 3, share: 2e-3 };
const ROUNDING = 1e-6;

/** For each reading of one polarization on one side. */
function gaugesEach(layer: Layer): number {
  return Math.floor(GAUGES.ofAllSides / sidesOf(layer.inner).length);
}

export function gaugeCount(layer: Layer): number {
  return 2 * READINGS * gaugesEach(layer) * sidesOf(layer.inner).length + 3 * GAUGES.ofEnergy;
}

/** At most `most` of the items, evenly spread, and how many each stands for. */
function representatives(items: number[], most: number): { kept: number[]; share: number } {
  const share = Math.max(1, items.length / most);
  const length = Math.min(most, items.length);
  return { kept: Array.from({ length }, (_, k) => items[Math.floor(k * share)]), share };
}

/** A line across the layer, and the area that it stands for. */
interface Ray {
  inner: Location[];
  outer: Location[];
  area: number;
}

/** The rays end on the outer faces of a side, but for those that lie in another side too. */
function raysOf(domain: Domain, layer: Layer, { axis, outwards, position: start }: Side): Ray[] {
  const { mesh, topology } = domain;
  const end = start + outwards * layer.thickness;
  const outerFaces = [...boundaryFaces(topology)].filter((face) => {
    const centre = faceCentre(domain, face);
    return Math.abs(centre[axis] - end) <= ROUNDING * layer.thickness &&
      depthsIn(layer, centre).every((depth, k) => k === axis || depth === 0);
  });
  const { kept, share } = representatives(outerFaces, MOST_POINTS.aSide);
  const starts = kept.map((face) =>
    faceCentre(domain, face).with(axis, start) as unknown as Vector3
  );
  return locatePoints(mesh, starts).flatMap((inner, k) => {
    const { cell, local } = ownerOf(topology, kept[k]);
    const outer = [{ cell, lambda: onFace(local, FACE_CENTRE) }];
    const area = share * triangleArea(mesh.points, topology.faces, kept[k]);
    return inner.length > 0 ? { inner, outer, area } : [];
  });
}

/** Deals the weighted terms out to so many sums. */
function dealt(weights: number[], vectors: SparseVector[], count: number): SparseVector[] {
  const terms = vectors.map((vector, k): [number, SparseVector] => [weights[k], vector]);
  const sumOf = (_: unknown, k: number) => weightedSum(terms.filter((_, i) => i % count === k));
  return Array.from({ length: count }, sumOf);
}

/** The signs are the same for every side and axis, so a turned device has the same estimates. */
function signedRoots(measures: number[]): number[] {
  const random = seededRandom(1);
  return measures.map((measure) => (random() < 0.5 ? -1 : 1) * Math.sqrt(measure));
}

/** [2 polarizations × readings × gauges] The product of an E and its H is the flux along the axis. */
function sideGauges(system: System, side: Side, rays: Ray[]): SparseVector[] {
  const domain = wholeDomain(system);
  const [first, second] = [1, 2].map((k) => (side.axis + k) % 3);
  const weights = signedRoots(rays.map(({ area }) => area));
  const count = gaugesEach(domain.layer!);
  return [[first, second, 1], [second, first, -1]].flatMap(([ofE, ofH, handedness]) => {
    const overMu = ([{ cell }]: Location[]) =>
      handedness / domain.materials[domain.materialOf[cell]].mu[ofH];
    return (["inner", "outer"] as const).flatMap((face) => {
      const places = rays.map((ray) => ray[face]);
      const e = places.map((at) => pointFunctional(system, at, AXES[ofE]));
      const curl = places.map((at) => pointFunctional(system, at, AXES[ofH], "curls"));
      const ofCurl = places.map((at, k) => weights[k] * overMu(at));
      return [...dealt(weights, e, count), ...dealt(ofCurl, curl, count)];
    });
  });
}

/** The sum of their squares is about ∫ ε |E|² outside the layer. */
function energyGauges(system: System): SparseVector[] {
  const domain = wholeDomain(system);
  const { mesh, layer, materials, materialOf } = domain;
  const inside = [...materialOf.keys()]
    .filter((cell) => !depthsIn(layer!, cellCentre(domain, cell)).some(Boolean));
  const volumes = cellVolumes(mesh);
  const { kept, share } = representatives(inside, MOST_POINTS.ofEnergy);
  const weights = signedRoots(
    kept.map((cell) => share * volumes[cell] * meanValue(materials[materialOf[cell]].epsilon)),
  );
  return AXES.flatMap((axis) => {
    const e = kept.map((cell) => pointFunctional(system, [{ cell, lambda: CELL_CENTRE }], axis));
    return dealt(weights, e, GAUGES.ofEnergy);
  });
}

/** What one side does to one polarization. */
export interface SideEcho {
  side: Side;
  /** |R| of the outer face. */
  reflection: number;
  /** The power that goes in. */
  power: number;
  /** The size of the change that the echo and the layer's cells make to the complex power. */
  falsePower: number;
  isEvanescent: boolean;
}

/** At one frequency. The powers and the energy are good to a factor of two, and R to a tenth. */
export interface Echo {
  sides: SideEcho[];
  /** The mean energy outside the layer. */
  energy: number;
}

const norm = (values: Complex[]) => Math.hypot(...values.map(magnitude));

function innerProduct(a: Complex[], b: Complex[]): Complex {
  return a.map((value, k) => multiply(value, conjugate(b[k]))).reduce(add);
}

/** A field that the outer face doubles is q + 1/q times as large on the inner one, over 2. */
function shareAtOuterFace(inner: Complex[], outer: Complex[]): Complex {
  const along = innerProduct(inner, outer);
  if (magnitude(along) === 0) return complex(0);
  const mean = scale(norm(inner) / norm(outer) / magnitude(along), along);
  const root = squareRoot(subtract(multiply(mean, mean), complex(1)));
  const [larger] = [add(mean, root), subtract(mean, root)]
    .sort((a, b) => magnitude(b) - magnitude(a));
  return divide(complex(1), larger);
}

function sideEcho(side: Side, [e, h, outerE, outerH]: Complex[][], cellsError: number): SideEcho {
  // An electric wall leaves only H on the outer face, and a magnetic one only E.
  const isElectric = norm(outerH) * norm(e) >= norm(outerE) * norm(h);
  const q = isElectric ? shareAtOuterFace(h, outerH) : shareAtOuterFace(e, outerE);
  const r = multiply(q, q);
  const squared = multiply(r, r);
  // The incoming wave alone has the product of the fields, over 1 − R².
  const incoming = norm(e) * norm(h) / magnitude(subtract(complex(1), squared));
  const flux = scale(side.outwards / 2, innerProduct(e, h));
  const standing = impedanceOf(r);
  const impedance = isElectric ? multiply(flux, standing) : divide(flux, standing);
  const reactive = Math.sqrt(Math.max(0, (norm(e) * norm(h)) ** 2 - (2 * flux.re) ** 2));
  return {
    side,
    reflection: magnitude(r),
    power: flux.re,
    falsePower: (incoming * magnitude(r) || 0) + cellsError * reactive,
    isEvanescent: Math.abs(impedance.im) > Math.abs(impedance.re),
  };
}

export class LayerGauges {
  /** They depend on the mesh alone, and not on the numbering of the unknowns. */
  readonly functionals: SparseVector[] = [];
  readonly #layer: Layer;
  /** [sides] The mean β of the cells at the outer face. */
  readonly #viscosities: number[] = [];
  readonly #cellsError: number;

  constructor(system: System, step: number, cellsAcross: number) {
    this.#cellsError = CELLS_ERROR.share * (CELLS_ERROR.cells / cellsAcross) ** 3;
    const domain = wholeDomain(system);
    const { cells, viscosity } = sampleLayer(domain)!;
    this.#layer = domain.layer!;
    for (const side of sidesOf(this.#layer.inner)) {
      const rays = raysOf(domain, this.#layer, side);
      this.functionals.push(...sideGauges(system, side, rays));
      const own = rays.map(({ outer: [{ cell }] }) => viscosity(placeIn(cells, cell), step));
      this.#viscosities.push(own.reduce((mean, one) => mean + one / own.length, 0));
    }
    this.functionals.push(...energyGauges(system));
  }

  /** `readings` has the complex amplitude of each functional. */
  echoOf(readings: Phasor, frequency: number): Echo {
    const layer = this.#layer;
    const values = Array.from(readings.real, (re, k) => complex(re, readings.imag[k]));
    const next = (factor: Complex) =>
      values.splice(0, gaugesEach(layer)).map((value) => multiply(value, factor));
    const omega = 2 * Math.PI * frequency;
    const toH = complex(0, 1 / omega);
    const unstretch = divide(
      complex(layer.shift, omega),
      complex(layer.shift + layer.strength, omega),
    );
    const sides = sidesOf(layer.inner).flatMap((side, k) => {
      const toOuterH = multiply(toH, add(unstretch, complex(0, omega * this.#viscosities[k])));
      const factors = [complex(1), toH, complex(1), toOuterH];
      return [0, 1].map(() => sideEcho(side, factors.map(next), this.#cellsError));
    });
    return { sides, energy: norm(values) ** 2 / 2 };
  }
}
