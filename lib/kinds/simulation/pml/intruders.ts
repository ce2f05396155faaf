/** Sources, ports, probes and initial fields in the layer, where the field is not the physical one. */
import type { KeyPath } from "../../../case/source.ts";
import type { LayerShape } from "../../../fem/layer.ts";
import { faceCentre } from "../../../fem/simplices.ts";
import { formatExtent, meshBox } from "../../../mesh/extent.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { NEGLIGIBLE } from "../../../physics/initial_field/reach.ts";
import { freePart, isInLayer } from "../../../physics/open_space/sides.ts";
import { regionOf } from "../../../physics/sources/region.ts";
import { showReach } from "../advice/initial_field.ts";
import { Survey } from "../advice/survey.ts";
import { placed, showPoint } from "../advice/wording.ts";
import type { Model } from "../model.ts";

/** Something that drives the field, as points with its size there. */
interface Driver {
  path: KeyPath;
  name: string;
  spots: { point: Vector3; share: number }[];
  /** Whether it may reach into the layer in part, for a warning. */
  mayOverlap: boolean;
}

function spotsOf({ spots, peak }: Survey): Driver["spots"] {
  return peak.size > 0 ? spots.map(({ point, size }) => ({ point, share: size / peak.size })) : [];
}

function* driversOf(
  { spec, domain, sources, initial, network, end, scales }: Model,
): Generator<Driver> {
  for (const [i, source] of sources.entries()) {
    if (source.kind === "dipole") {
      const spots = [{ point: source.position, share: 1 }];
      yield { path: ["sources", i, "dipole"], name: "the dipole", spots, mayOverlap: false };
    }
    if (source.kind !== "current") continue;
    const region = regionOf(domain, source.form);
    if (region.members.length === 0) continue;
    const spots = spotsOf(new Survey(source.formula, region, source.pulse ? 0 : end / scales.time));
    yield { path: ["sources", i], name: "the current", spots, mayOverlap: true };
  }
  if (initial) {
    const spots = [initial.surveys.field, initial.surveys.rate].flatMap(spotsOf);
    yield { path: ["initial"], name: "the initial field", spots, mayOverlap: true };
  }
  for (const [i, { port }] of (network?.ports ?? []).entries()) {
    const faces = port.conductions.flatMap(({ place }) => [...place.faces]);
    const spots = faces.map((face) => ({ point: faceCentre(domain, face), share: 1 }));
    // The rim of a wave port on an open line holds little of its mode.
    const mayOverlap = "wave" in spec.ports![i];
    yield { path: ["ports", i], name: `port ${i + 1}`, spots, mayOverlap };
  }
}

/** Refuses what lies in the layer, and warns of a probe and of what only reaches into it. */
export function* checkIntruders(model: Model, layer: LayerShape): Generator<string> {
  const { domain, source, spec } = model;
  const inside = formatExtent(freePart(layer, meshBox(domain.mesh)));
  const mend = `Keep it within ${inside}, or enlarge the mesh: the layer lies inside it.`;
  for (const { path, name, spots, mayOverlap } of driversOf(model)) {
    const notable = spots.filter(({ share }) => share > NEGLIGIBLE);
    const inLayer = notable.filter(({ point }) => isInLayer(layer, point));
    if (inLayer.length === 0) continue;
    const worst = inLayer.reduce((most, spot) => spot.share > most.share ? spot : most);
    const where = showPoint(domain, worst.point);
    if (!mayOverlap || inLayer.length === notable.length) {
      const message = `${name} lies in the matched layer at ${where}, where the field is not ` +
        `the physical one. ${mend}`;
      throw source.refuse(path, message);
    }
    const reach = worst.share < 1 ? `, with ${showReach(domain, worst)}` : ` near ${where}`;
    const message = `${name} reaches into the matched layer${reach}. That part does not act as ` +
      `it would in open space. ${mend}`;
    yield placed(model, path, message);
  }
  for (const [name, point] of Object.entries(spec.probes)) {
    if (!isInLayer(layer, point)) continue;
    const message = `the probe lies in the matched layer, where the field is damped and is not ` +
      `the physical one. ${mend}`;
    yield placed(model, ["probes", name], message);
  }
}
