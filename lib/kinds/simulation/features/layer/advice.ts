/** What is doubtful about a matched layer once the whole case has been read. */
import type { LayerShape } from "../../../../fem/layer.ts";
import { formatExtent, meshBox } from "../../../../mesh/extent.ts";
import { NEGLIGIBLE } from "../../../../physics/initial_field/reach.ts";
import { lowestIndex } from "../../../../physics/media/refraction.ts";
import { freePart, isInLayer, roomFor, sidesOf } from "../../../../physics/open_space/sides.ts";
import { stateOf } from "../../core/feature.ts";
import { highestFrequency, type Model } from "../../core/model.ts";
import { showPoint, showReach } from "../../core/wording.ts";
import { farField } from "../far_field/far_field.ts";
import { ports } from "../ports/ports.ts";
import { probes } from "../probes/probes.ts";
import { resonances } from "../resonances/resonances.ts";

/**
 * The layer's cells turn a little of a near field into heat. At a distance of this many wavelengths
 * that is about 2 % of what a dipole radiates, and it grows with about the sixth power of the wavelength.
 */
const LEAST_CLEARANCE = 1 / 16;
const AMPLE_CLEARANCE = 1 / 8;

/** The frequency at which radiation matters. S alone does not depend on it. */
function radiatingFrequency(model: Model): number | undefined {
  const ofFarField = stateOf(model, farField)?.frequencies[0];
  if (ofFarField || stateOf(model, ports)) return ofFarField;
  return stateOf(model, resonances)?.[1] ?? highestFrequency(model);
}

export function adviseOnBand(model: Model, layer: LayerShape): void {
  const frequency = radiatingFrequency(model);
  // A line or a guide that ends in the layer is matched at any frequency.
  const isGuide = new Set(sidesOf(layer.inner).map(({ axis }) => axis)).size === 1;
  if (!frequency || isGuide) return;
  const { domain, show } = model;
  const index = lowestIndex(domain, new Set(domain.materialOf));
  const wavelength = 1 / (frequency * index);
  // The furthest that anything can be from the layer.
  const room = Math.min(...roomFor(layer, meshBox(domain.mesh))) - layer.thickness;
  if (room >= LEAST_CLEARANCE * wavelength) return;
  const message = `the layer is too thin and too near for the band: at ` +
    `${show.frequency(frequency)} the wavelength is ${show.length(wavelength)}, and ` +
    `nothing is further than ${show.length(room)} from the layer. It absorbs part of the ` +
    `near field, which falsifies the radiated power and Q. Leave ` +
    `${show.length(AMPLE_CLEARANCE * wavelength)} between the device and the layer, and ` +
    "make the layer as thick; the cells out there may be large.";
  model.warn(["pml", "thickness"], message);
}

/** Refuses a drive that lies in the layer, and warns of a probe and of what only reaches into it. */
export function checkIntruders(model: Model, layer: LayerShape): void {
  const { domain, drives, refuse, warn } = model;
  const inside = formatExtent(freePart(layer, meshBox(domain.mesh)));
  const mend = `Keep it within ${inside}, or enlarge the mesh: the layer lies inside it.`;
  for (const { path, name, spots, mayOverlap } of drives) {
    const notable = spots.filter(({ share }) => share > NEGLIGIBLE);
    const inLayer = notable.filter(({ point }) => isInLayer(layer, point));
    if (inLayer.length === 0) continue;
    const worst = inLayer.reduce((most, spot) => spot.share > most.share ? spot : most);
    const where = showPoint(domain, worst.point);
    if (!mayOverlap || inLayer.length === notable.length) {
      const message = `${name} lies in the matched layer at ${where}, where the field is not ` +
        `the physical one. ${mend}`;
      throw refuse(path, message);
    }
    const reach = worst.share < 1 ? `, with ${showReach(domain, worst)}` : ` near ${where}`;
    const message = `${name} reaches into the matched layer${reach}. That part does not act as ` +
      `it would in open space. ${mend}`;
    warn(path, message);
  }
  for (const [name, point] of Object.entries(stateOf(model, probes)!.points)) {
    const message = `the probe lies in the matched layer, where the field is damped and is not ` +
      `the physical one. ${mend}`;
    if (isInLayer(layer, point)) warn(["probes", name], message);
  }
}
