/** Reads a case's shapes into a scene. */
import { norm } from "../../linalg/vector3.ts";
import { LONGEST_PIECE, withStraightWires } from "../../mesh/shapes/arcs.ts";
import { landmarksOf } from "../../mesh/shapes/distances.ts";
import { type Arc, moveForm, multiple } from "../../mesh/shapes/motion.ts";
import type { Form, Motion, Scene, Shape } from "../../mesh/shapes/shapes.ts";
import type { CaseSource, KeyPath } from "../source.ts";
import { type Entry, readForm, readTurn, refuse } from "./forms.ts";
import { Numbers } from "./numbers.ts";
import { MOST_SHAPES, type ShapeSpec, type ShapesSpec } from "./schema.ts";

/** Of all shapes together. */
const MOST_CORNERS = 100_000;
const ROUNDING = 1e-9;

function readMotion(numbers: Numbers, path: KeyPath, spec: Pick<ShapeSpec, "turn" | "move">) {
  const shift = numbers.point([...path, "move"], spec.move ?? [0, 0, 0]);
  return { ...readTurn(numbers, [...path, "turn"], spec.turn), shift };
}

function readRepeats(entry: Entry): { count: number; motion: Motion }[] {
  const { spec: { repeat = [] }, numbers } = entry;
  return [repeat].flat().map((spec, i) => {
    const path = [...entry.path, "repeat", ...Array.isArray(repeat) ? [i] : []];
    const given = numbers.positive([...path, "count"], spec.count);
    const count = Math.round(given);
    if (Math.abs(given - count) > ROUNDING * count) {
      const message = `expected a whole number, found ${given}. Put round(...) round it.`;
      throw numbers.source.refuse([...path, "count"], message);
    }
    const motion = readMotion(numbers, path, spec);
    if (count === 1 || motion.angle % 360 !== 0 || norm(motion.shift) > 0) return { count, motion };
    throw refuse(
      entry,
      "repeat",
      'has its copies all in one place. Give them a "move" or a "turn".',
    );
  });
}

function cornerCount(form: Form | Arc): number {
  if (form.type === "arc") return Math.abs(form.motion.angle) / LONGEST_PIECE;
  return landmarksOf(form).length;
}

/** `millimetre` is in the mesh's unit. `mirrors` are the axes that the scene is cut along. */
export async function readScene(
  source: CaseSource,
  spec: ShapesSpec,
  millimetre = 1,
  mirrors: number[] = [],
): Promise<Scene> {
  const numbers = new Numbers(source, spec.numbers);
  const sizeAt = (path: KeyPath, { size }: Pick<ShapeSpec, "size">) =>
    size === undefined ? undefined : numbers.positive([...path, "size"], size);
  const shapes: Shape<Form | Arc>[] = [];
  let corners = 0;
  for (const [origin, own] of spec.shapes.entries()) {
    const path = ["mesh", "shapes", origin];
    const entry = { spec: own, path, numbers };
    const form = moveForm(await readForm(entry, millimetre), readMotion(numbers, path, own));
    const repeats = readRepeats(entry);
    const total = repeats.reduce((product, { count }) => product * count, 1);
    corners += total * cornerCount(form);
    if (shapes.length + total > MOST_SHAPES || corners > MOST_CORNERS) {
      const finding =
        `brings the shapes to ${shapes.length + total}, with ${Math.round(corners)} ` +
        `corners. The limits are ${MOST_SHAPES} and ${MOST_CORNERS}, copies included. Draw fewer.`;
      throw refuse(entry, own.repeat ? "repeat" : "group", finding);
    }
    const copies = repeats.reduce(
      (forms, { count, motion }) =>
        Array.from({ length: count }, (_, k) => multiple(k, motion))
          .flatMap((step) => forms.map((one) => moveForm(one, step))),
      [form],
    );
    const label = { group: own.group, size: sizeAt(path, own), origin };
    shapes.push(...copies.map((copy) => ({ ...copy, ...label })));
  }
  const size = sizeAt(["mesh"], spec);
  numbers.refuseUnused();
  return { shapes: withStraightWires(shapes, mirrors), size };
}
