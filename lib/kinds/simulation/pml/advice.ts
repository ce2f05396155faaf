/** What is doubtful about a matched layer once the whole case has been read. */
import { meshBox } from "../../../mesh/extent.ts";
import { placed, showFrequency, showLength } from "../advice/wording.ts";
import { refractiveIndex } from "../geometry.ts";
import type { Model } from "../model.ts";
import { checkIntruders } from "./intruders.ts";
import type { Slabs } from "./slabs.ts";

/**
 * The layer's cells turn a little of a near field into heat. At a distance of this many wavelengths
 * that is about 2 % of what a dipole radiates, and it grows with about the sixth power of the wavelength.
 */
const LEAST_CLEARANCE = 1 / 16;
const AMPLE_CLEARANCE = 1 / 8;

/** The furthest that anything can be from the layer. */
function clearance({ domain }: Model, { slabs, thickness }: Slabs): number {
  const { min, max } = meshBox(domain.mesh);
  return Math.min(...slabs.map(({ axis }) => {
    const count = slabs.filter((slab) => slab.axis === axis).length;
    return (max[axis] - min[axis]) / count - thickness;
  }));
}

/** The frequency at which radiation matters, in the case's units. S alone does not depend on it. */
function radiatingFrequency({ phasors, network, band, highestFrequency }: Model) {
  return phasors?.far?.frequencies[0] ?? (network ? undefined : band?.[1] ?? highestFrequency);
}

function* adviseOnBand(model: Model, slabs: Slabs): Generator<string> {
  const asked = radiatingFrequency(model);
  // A line or a guide that ends in the layer is matched at any frequency.
  const isGuide = slabs.slabs.every(({ axis }) => axis === slabs.slabs[0].axis);
  if (!asked || isGuide) return;
  const { domain: { materials, materialOf }, scales } = model;
  const index = Math.min(...[...new Set(materialOf)].map((one) => refractiveIndex(materials[one])));
  const frequency = asked * scales.time;
  const wavelength = 1 / (frequency * index);
  const room = clearance(model, slabs);
  if (room >= LEAST_CLEARANCE * wavelength) return;
  const message = `the layer is too thin and too near for the band: at ` +
    `${showFrequency(model, frequency)} the wavelength is ${showLength(model, wavelength)}, and ` +
    `nothing is further than ${showLength(model, room)} from the layer. It absorbs part of the ` +
    `near field, which falsifies the radiated power and Q. Leave ` +
    `${showLength(model, AMPLE_CLEARANCE * wavelength)} between the device and the layer, and ` +
    "make the layer as thick; the cells out there may be large.";
  yield placed(model, ["pml", "thickness"], message);
}

/** It also refuses a source or a port in the layer. */
export function* adviseOnLayer(model: Model): Generator<string> {
  if (!model.pml) return;
  const { slabs, warnings } = model.pml;
  yield* warnings;
  yield* checkIntruders(model, slabs);
  yield* adviseOnBand(model, slabs);
}
