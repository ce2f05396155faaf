/** What the parts of a scene's Gmsh script share. */
import { rounded } from "../../../base/display.ts";
import { longestSide } from "../../extent.ts";
import { knownBox, TOUCHING } from "../distances.ts";
import { type Layer, layersOf } from "../layers.ts";
import { type Dimension, groupTags, type Scene } from "../shapes.ts";

export interface Plan extends Scene {
  layers: Layer[];
  tags: Map<string, number>;
  /** In the mesh's unit. */
  touching: number;
  /** The script's lengths over the mesh's. */
  scale: number;
  /** Lengths or coordinates as the script has them, with commas between. */
  lengths(...values: number[]): string;
}

/** By dimension. */
export const ENTITY = ["Point", "Curve", "Surface", "Volume"];

/** The script's list of a layer's shapes as they were drawn. These are not meshed. */
export const drawn = ({ number }: Layer) => `drawn_${number}()`;
/** Its list of the pieces that a layer has won. */
export const won = ({ number }: Layer) => `won_${number}()`;

export function layersIn({ layers }: Plan, dimension: Dimension): Layer[] {
  return layers.filter((layer) => layer.dimension === dimension);
}

/** The pieces that some layers have won, as the inside of a list. */
export const wonBy = (layers: Layer[]) => layers.map(won).join(", ");

/** Leaves nothing of a name that could end a string or a comment. */
export function harmless(name: string): string {
  return [...name.replace(/[^\p{L}\p{N} _.+-]/gu, "_")].slice(0, 30).join("");
}

/** OpenCASCADE joins what is within 1e-7, in any unit. So the scene is drawn 1 to 1,000 wide. */
function scaleFor({ shapes }: Scene, width?: number): number {
  if (width === undefined) return 1 / shapes.find((shape) => shape.type === "model")!.scale;
  return width >= 1 && width <= 1000 ? 1 : 10 ** (1 - Math.floor(Math.log10(width)));
}

export function planScript(scene: Scene): Plan {
  const box = knownBox(scene.shapes);
  const width = box && longestSide(box);
  const scale = scaleFor(scene, width);
  const touching = TOUCHING * (width ?? 0);
  return {
    ...scene,
    layers: layersOf(scene.shapes, touching),
    tags: groupTags(scene.shapes),
    touching,
    scale,
    lengths: (...values) => values.map((value) => rounded(scale * value, 15)).join(", "),
  };
}
