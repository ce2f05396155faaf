/** Puts a case's matched layer onto its domain. */
import type { Domain } from "../../../fem/domain.ts";
import { layerCells } from "../../../fem/layer.ts";
import type { Asked } from "../fitted_media.ts";
import { refractiveIndex } from "../geometry.ts";
import type { CaseReader } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import type { Slabs } from "./slabs.ts";
import { tuneLayer } from "./tuning.ts";

export function addLayer(
  spec: SimulationCase,
  read: CaseReader,
  domain: Domain,
  slabs: Slabs,
  { excitations, bands }: Asked,
): Domain {
  const inLayer = [
    ...new Set(layerCells(domain.mesh, slabs).map((cell) => domain.materialOf[cell])),
  ];
  for (const material of inLayer) {
    const { epsilon, mu } = domain.materials[material];
    if ([...epsilon.slice(3), ...mu.slice(3)].every((entry) => entry === 0)) continue;
    const message =
      "the matched layer takes only a diagonal epsilon and mu. End it before the layer.";
    throw read.source.refuse(["materials", Object.keys(spec.materials)[material]], message);
  }
  const index = Math.min(...inLayer.map((material) => refractiveIndex(domain.materials[material])));
  const asked = [
    ...excitations.map(({ lowest, frequency }) => lowest ?? frequency),
    ...bands.map(([low]) => low * read.scales.time),
  ];
  const lowest = Math.min(...asked.filter(Boolean), 1 / (index * slabs.thickness));
  return { ...domain, layer: tuneLayer(slabs, index, lowest) };
}
