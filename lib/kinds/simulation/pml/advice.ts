/** What is doubtful about a matched layer once the whole case has been read. */
import type { LayerShape } from "../../../fem/layer.ts";
import { meshBox } from "../../../mesh/extent.ts";
import { lowestIndex } from "../../../physics/media/refraction.ts";
import { roomFor, sidesOf } from "../../../physics/open_space/sides.ts";
import { placed, showFrequency, showLength } from "../advice/wording.ts";
import type { Model } from "../model.ts";
import { checkIntruders } from "./intruders.ts";

/**
 * The layer's cells turn a little of a near field into heat. At a distance of this many wavelengths
 * that is about 2 % of what a dipole radiates, and it grows with about the sixth power of the wavelength.
 */
const LEAST_CLEARANCE = 1 / 16;
const AMPLE_CLEARANCE = 1 / 8;

/** The frequency at which radiation matters, in the case's units. S alone does not depend on it. */
function radiatingFrequency({ phasors, network, band, highestFrequency }: Model) {
  return phasors?.far?.frequencies[0] ?? (network ? undefined : band?.[1] ?? highestFrequency);
}

function* adviseOnBand(model: Model, layer: LayerShape): Generator<string> {
  const asked = radiatingFrequency(model);
  // A line or a guide that ends in the layer is matched at any frequency.
  const isGuide = new Set(sidesOf(layer.inner).map(({ axis }) => axis)).size === 1;
  if (!asked || isGuide) return;
  const { domain, scales } = model;
  const index = lowestIndex(domain, new Set(domain.materialOf));
  const frequency = asked * scales.time;
  const wavelength = 1 / (frequency * index);
  // The furthest that anything can be from the layer.
  const room = Math.min(...roomFor(layer, meshBox(domain.mesh))) - layer.thickness;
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
  const layer = model.domain.layer!;
  yield* model.pml.warnings;
  yield* checkIntruders(model, layer);
  yield* adviseOnBand(model, layer);
}
