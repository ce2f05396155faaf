/** Materials and metals over the case's band: their fits, and what the mesh makes of them. */
import { facesOfKind } from "../../../../fem/face_kinds.ts";
import { backingOf } from "../../../../physics/media/metal_bodies.ts";
import type { Feature } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import { facesInMirrors } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { showIn } from "../../core/reader.ts";
import type { PortsCase } from "../ports/network.ts";
import { facesOfPorts } from "../ports/read_ports.ts";
import { adviseOnMedia, adviseOnWarping } from "./advice.ts";
import { Fits } from "./fits.ts";
import { describeSamples, type MediumSamples } from "./samples.ts";
import { describeMedia } from "./words.ts";

type MediaCase = CoreCase & Partial<PortsCase>;

async function read(spec: MediaCase, model: Model): Promise<Fits> {
  const filled = model.domain;
  const fits = new Fits(model);
  for (const [material, [name, medium]] of Object.entries(spec.materials).entries()) {
    if (medium === "pec") continue;
    await fits.addLossTangent(name, material, medium.loss_tangent);
    fits.sample(name, material);
    fits.matchWalls(name, material);
  }
  // A port takes its faces from "*", and so parts a line's inner conductor from its outer one.
  const metal = facesOfKind(filled, "metal");
  const taken = new Set(metal.length > 0 ? facesOfPorts(spec.ports ?? [], model).flat() : []);
  // The other side of a foil in a mirror is its image.
  const foils = new Set(facesInMirrors(spec, filled, metal));
  const backing = backingOf(filled, metal.filter((face) => !taken.has(face) && !foils.has(face)));
  for (const face of foils) backing.set(face, "foil");
  for (const [name, sheet] of Object.entries(spec.boundaries)) {
    if (typeof sheet !== "string" && "conductivity" in sheet) {
      await fits.addMetal(name, sheet, backing);
    }
  }
  const ifOther = 'materials or metals were fitted over another band, since "resonances" was ' +
    "different. Restore that key";
  model.settings.push({ key: "band", values: fits.usedBand, ifOther });
  return fits;
}

export const media = {
  read,
  advise: adviseOnMedia,
  adviseOnStep: (_, model, step) => adviseOnWarping(model, step),
  forecast({ samples }, { model, turn }) {
    const asStored = showIn({ si: model.scales.si, time: 1, length: 1 });
    // They are the same in every turn.
    return { lines: turn === model.turns[0] ? describeSamples(samples, asStored) : [] };
  },
  start: ({ samples }) => ({
    conclude(values) {
      if (samples.length > 0) values.media = samples;
      return [];
    },
  }),
  report: {
    present({ spec, show, runs: [{ media = [] }] }) {
      const facts = {
        ...describeMedia(spec, show),
        "Across the band": describeSamples(media, show),
      };
      return { facts };
    },
  },
} satisfies Feature<MediaCase, Fits, { media?: MediumSamples[] }>;
