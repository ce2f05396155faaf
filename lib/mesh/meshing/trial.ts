/**
 * Foresees the size of a mesh. A second Gmsh meshes the geometry with every length 2^n times too
 * long, for falling n, and the growth of the count is carried on to n = 0.
 */
import { GmshLog } from "./log.ts";
import type { Line } from "./program.ts";
import type { Estimate } from "./size_limit.ts";

/** Below this, a count says more of the geometry's details than of the cells' size. */
const TELLING = 10_000;
/** So many, beyond those that the details take, end it: the next could be eight times as many. */
const LAST = 60_000;
/** A step is given up at so many. */
const MOST = 500_000;

/**
 * Volumes outside the physical groups are not saved, so they are left out. While the curves gain no
 * nodes, the sizes are still far above the model's. Gmsh still knows these older names of options.
 */
export const TRIAL_SCRIPT = `
General.Verbosity = 5;
General.AbortOnError = 0;
Mesh.ElementOrder = 1;
Mesh.Optimize = 0;
Mesh.OptimizeNetgen = 0;
Mesh.LcIntegrationPrecision = 1e-4;
tetwave_factor = Mesh.CharacteristicLengthFactor;
If (tetwave_factor == 1)
  Mesh.FlexibleTransfinite = 1;
EndIf
tetwave_all() = Volume{:};
tetwave_groups() = Physical Volume{:};
If (#tetwave_groups() > 0 && !Mesh.SaveAll)
  tetwave_unsaved() = tetwave_all();
  tetwave_unsaved() -= Physical Volume{tetwave_groups()};
  If (#tetwave_unsaved() > 0)
    Printf("tetwave: unsaved volumes");
    Hide { Volume{tetwave_unsaved()}; }
    Mesh.MeshOnlyVisible = 1;
  EndIf
EndIf
tetwave_nodes = 0;
For tetwave_n In {30 : 1 : -1}
  Mesh.CharacteristicLengthFactor = tetwave_factor * 2^tetwave_n;
  Mesh 1;
  tetwave_before = tetwave_nodes;
  tetwave_nodes = Mesh.NbNodes;
  If (tetwave_n <= 5 || (tetwave_before > 0 && tetwave_nodes > tetwave_before))
    Mesh 3;
    Printf("tetwave: trial %g has %g", tetwave_n, Mesh.NbTetrahedra);
  EndIf
EndFor
Exit;
`;

/** The count at n = 0, from those at n + 2, n + 1 and n: at least, and as well as it is known. */
export function extrapolate([coarse, middle, fine]: number[], n: number) {
  const growth = Math.min(middle / coarse, fine / middle);
  // Cells that fill a volume tend to 8. Those of a sheet or an extrusion stay at 4.
  const fillsVolume = growth > 5;
  const least = fine * Math.min(growth, fillsVolume ? 8 : 4) ** n;
  const estimate: Estimate = fillsVolume
    ? { bound: "about", tetrahedra: fine * 8 ** n }
    : { bound: "more than", tetrahedra: least };
  return { least, estimate };
}

/** Reads the trial's output. */
export class Trial {
  /** Whether Gmsh meshes volumes that the mesh will not have. */
  hasUnsavedVolumes = false;
  /** Set once the mesh is known to be too large. */
  excess?: Estimate;
  isOver = false;
  readonly #counts = new Map<number, number>();
  #log = new GmshLog();

  constructor(private readonly isTooLarge: (tetrahedra: number) => boolean) {}

  take(line: Line): void {
    if (this.isOver) return;
    this.#log.take(line);
    this.isOver = this.#log.tetrahedra > MOST;
    if (line.text.endsWith("tetwave: unsaved volumes")) this.hasUnsavedVolumes = true;
    const [n, count] = line.text.match(/tetwave: trial (\d+) has (\S+)$/)?.slice(1) ?? [];
    if (!n) return;
    // Cells that are far too large may fail to fit the geometry.
    if (this.#log.error === undefined && Number(count) > 0) this.#judge(Number(n), Number(count));
    this.#log = new GmshLog();
  }

  #judge(n: number, count: number): void {
    this.#counts.set(n, count);
    const counts = [n + 2, n + 1, n].flatMap((step) => this.#counts.get(step) ?? []);
    if (count >= TELLING && counts.length === 3) {
      const { least, estimate } = extrapolate(counts, n);
      if (this.isTooLarge(least)) this.excess = estimate;
    }
    const last = LAST + 10 * Math.min(...this.#counts.values());
    this.isOver = this.excess !== undefined || count > last || !this.isTooLarge(count * 8 ** n);
  }
}
