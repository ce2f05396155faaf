/** What the forecasts of all kinds of run share. */
import { world } from "../base/team.ts";
import { type Extras, memoryNeed } from "../cpu/memory_need.ts";
import { branchCounts, type Domain } from "../fem/domain.ts";
import { facesOfKind } from "../fem/face_kinds.ts";
import { layerCells } from "../fem/layer.ts";

/** Deno and the program, before any mesh. */
const RUNTIME_BYTES = 200e6;

/** For each tetrahedron of the whole mesh, which every process of a team reads and cuts. */
const WHOLE_MESH_BYTES = 250;
/** A part's tetrahedra over an even share of the mesh's. */
const OVERLAP = 1.05;
/** What a lean simulation takes of a part's estimate. It covers the peak at 5 million tetrahedra. */
const LEAN_SHARE = 0.7;

/** About how many tetrahedra each of so many processes holds. */
export function tetrahedraEach(tetrahedra: number, processes: number): number {
  return processes === 1 ? tetrahedra : OVERLAP * tetrahedra / processes;
}

export function hasLosses(domain: Domain): boolean {
  const { materials, conductions = [], layer } = domain;
  return materials.some(({ sigma }) => sigma > 0) || conductions.length > 0 ||
    layer !== undefined || facesOfKind(domain, "absorbing").length > 0;
}

export function extrasOf(domain: Domain, hasInitialField: boolean): Extras {
  const { mesh, materialOf, layer } = domain;
  const ofMaterial = branchCounts(domain);
  let dispersive = 0;
  let branches = 0;
  for (const material of materialOf) {
    if (ofMaterial[material] > 0) dispersive++;
    branches += ofMaterial[material];
  }
  return {
    curved: mesh.curvature?.cells.length,
    layer: layer && layerCells(mesh, layer).length,
    dispersive,
    branches,
    isLean: !hasInitialField && !hasLosses(domain),
  };
}

/** An estimate of the peak memory of this process, or of its team on this machine, without signals. */
export function peakMemory(
  tetrahedra: number,
  purpose: Parameters<typeof memoryNeed>[1],
  extras: Extras = {},
): number {
  const { bytes } = memoryNeed(tetrahedra, purpose, extras);
  const team = world();
  if (!team) return RUNTIME_BYTES + bytes;
  const ofPart = (extras.isLean ? LEAN_SHARE : 1) * bytes * tetrahedraEach(tetrahedra, team.size) /
    tetrahedra;
  return team.onThisMachine * (RUNTIME_BYTES + WHOLE_MESH_BYTES * tetrahedra + ofPart);
}

/** A whole number, as in "1,250,000". */
export function formatCount(count: number): string {
  // Intl would take 20 ms to load.
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}
