/** Puts a case's matched layer onto its domain. */
import type { BoundDomain } from "../../../case/binding.ts";
import type { Domain } from "../../../fem/domain.ts";
import { layerCells, type LayerShape } from "../../../fem/layer.ts";
import { lowestIndex } from "../../../physics/media/refraction.ts";
import { tuneLayer } from "../../../physics/open_space/tuning.ts";
import type { Asked } from "../fitted_media.ts";
import type { CaseReader, Range } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import { adviseOnSheets, checkMaterial } from "./materials.ts";
import { checkSlabs, countCellsAcross } from "./slab_checks.ts";

/** What a run must know of its layer, beside `domain.layer`. */
export interface Pml {
  /** How many tetrahedra reach into it, and the fewest across it on any side. */
  cellCount: number;
  cellsAcross: number;
  warnings: string[];
}

interface Given extends Pick<BoundDomain, "facesOfKey"> {
  slabs: LayerShape;
  asked: Asked;
  /** Those about the layer so far. */
  warnings: string[];
}

/** A case without any frequency is judged at wavelengths of so many times the thickness. */
const USUAL_WAVELENGTHS = { longest: 10, shortest: 1 };

function rangeOf(frequencies: number[]): Range | undefined {
  const positive = frequencies.filter((frequency) => frequency > 0);
  return positive.length > 0 ? [Math.min(...positive), Math.max(...positive)] : undefined;
}

/** The band that the case asks for, and the wider one that it excites, in the solver's units. */
function bandsOf({ excitations, bands }: Asked, time: number) {
  const asked = [
    ...excitations.flatMap(({ frequency, lowest = frequency }) => [lowest, frequency]),
    ...bands.flat().map((frequency) => frequency * time),
  ];
  const spectra = excitations.flatMap(({ spectrum = [] }) => spectrum);
  return { wanted: rangeOf(asked), excited: rangeOf([...asked, ...spectra]) };
}

/** `domain` has its fitted media, and no ports yet. */
export function addLayer(
  spec: SimulationCase,
  read: CaseReader,
  domain: Domain,
  { slabs, asked, warnings, facesOfKey }: Given,
): { domain: Domain; pml: Pml } {
  const { mesh, materialOf } = domain;
  const cells = layerCells(mesh, slabs);
  if (cells.length === 0) {
    const message = 'the whole layer lies in "pec" volumes, which no wave enters. Make it ' +
      'thicker, or name other "sides".';
    throw read.source.refuse(["pml"], message);
  }
  const ofSlabs = checkSlabs(read, domain, slabs, cells);
  const across = countCellsAcross(read, domain, slabs);
  const { wanted, excited } = bandsOf(asked, read.scales.time);
  const inLayer = [...new Set(cells.map((cell) => materialOf[cell]))];
  const index = lowestIndex(domain, inLayer);
  const frequencyOf = (wavelengths: number) => 1 / (wavelengths * index * slabs.thickness);
  const { longest, shortest } = USUAL_WAVELENGTHS;
  const band = wanted ?? [frequencyOf(longest), frequencyOf(shortest)];
  const names = Object.keys(spec.materials);
  const ofMaterials = inLayer.flatMap((
    material,
  ) => [...checkMaterial(read, domain, names[material], material, band)]);
  const ofSheets = adviseOnSheets(read, { ...domain, facesOfKey }, slabs);
  const { strength: factor, damp_flat_cells: dampsFlatCells } = spec.pml!;
  const circumstances = { cellsAcross: across.count, index, lowest: excited?.[0], factor };
  const layer = { ...tuneLayer(slabs, circumstances), dampsFlatCells };
  const pml = {
    cellCount: cells.length,
    cellsAcross: across.count,
    warnings: [...warnings, ...ofSlabs, ...across.warnings, ...ofMaterials, ...ofSheets],
  };
  return { domain: { ...domain, layer }, pml };
}
