/** What Gmsh's log tells of a run: its faults, the files that it read, and how far it is. */
import type { Line } from "./program.ts";

/** Gmsh's closing summary, and remarks on the cells' quality, which tetwave judges for itself. */
const IDLE_WARNING =
  /^-{5}|^Mesh generation error summary|^\s*\d+ (warning|error)|^Check the full log|ill-shaped|worst distortion/;

/** Gmsh looks for the closest nodes to list periodic twins. tetwave finds and checks those itself. */
const NO_TWIN_LIST = /ANN support for finding closest/;

const STAGES: [first: RegExp, name: string][] = [
  [/^Meshing 1D/, "curves"],
  [/^Meshing 2D/, "surfaces"],
  [/^Meshing 3D/, "volumes"],
  [/^Optimizing mesh/, "improving the cells"],
  [/^Meshing order 2/, "curving the cells"],
  [/^Writing '/, "writing"],
];

/** A little less than the tetrahedra that a node brings: about 3 on a surface, and 6.4 inside. */
const PER_NODE = { surface: 2, inner: 6 };

export class GmshLog {
  /** The first one. */
  error?: string;
  /** As the first line gives it. */
  version?: string;
  readonly warnings = new Set<string>();
  /** The files that Gmsh says it has read, as it names them. */
  readonly read: string[] = [];
  #stage = "reading";
  #fraction?: number;
  #nodes = { surface: 0, inner: 0 };

  /** The tetrahedra that the volumes being meshed have so far, or a few less. */
  get tetrahedra(): number {
    return PER_NODE.surface * this.#nodes.surface + PER_NODE.inner * this.#nodes.inner;
  }

  /** As in "volumes, 40 %". */
  get state(): string {
    if (this.#fraction === undefined) return this.#stage;
    return `${this.#stage}, ${Math.floor(100 * this.#fraction)} %`;
  }

  take({ level, text }: Line): void {
    if (level === "Info") this.#takeInfo(text);
    const isIdle = IDLE_WARNING.test(text) || NO_TWIN_LIST.test(text);
    if (level === "Warning" && !isIdle) this.warnings.add(text);
    if (level === "Error" || level === "Fatal") this.error ??= text;
  }

  #takeInfo(text: string): void {
    this.version ??= text.match(/^Running '.*' \[Gmsh (\d[^\s,]*)/)?.[1];
    this.read.push(...text.match(/^Reading '(.*)'\.\.\.$/)?.slice(1) ?? []);
    const stage = STAGES.find(([first]) => first.test(text));
    if (stage) {
      this.#stage = stage[1];
      this.#fraction = undefined;
    }
    const percent = text.match(/^\[\s*(\d+)%\] Meshing \w+ \d+ \(/)?.[1];
    if (percent) this.#fraction = Number(percent) / 100;
    const surface = text.match(/^Tetrahedrizing (\d+) nodes/)?.[1];
    if (surface) this.#nodes = { surface: Number(surface), inner: 0 };
    const [, inner, radius] = text.match(/ (\d+) nodes created - worst tet radius ([\d.e+]+)/) ??
      [];
    if (!inner) return;
    this.#nodes.inner = Number(inner);
    // Cells are split until none is wider than its target, and their count goes with the cube.
    this.#fraction = Math.min(1, Number(radius) ** -3);
  }
}
