/** Refuses a device that is not its own image in the case's mirrors, before Gmsh meshes it. */
import { matchIgnoringCase } from "../../../base/suggest.ts";
import { placeOfFault, solidsOfFiles } from "../../../case/shapes/mesh.ts";
import { toTensor } from "../../../case/shared_schema.ts";
import { SIDES } from "../../../linalg/vector3.ts";
import { boundingBox, formatPoint, longestSide } from "../../../mesh/extent.ts";
import { IN_MIRROR, reflected } from "../../../mesh/mirrors.ts";
import { boxOf, landmarksOf } from "../../../mesh/shapes/distances.ts";
import {
  describeShape,
  groupTags,
  isSheet,
  isSolid,
  isWire,
  type Shape,
  ShapeError,
  volumeGroups,
} from "../../../mesh/shapes/shapes.ts";
import {
  type Asymmetry,
  compareWithImage,
  type Meanings,
} from "../../../mesh/shapes/symmetry/compare.ts";
import type { MediumSpec } from "./keys.ts";
import { mirrorAxes, pathOfMirror, type Symmetry } from "./mirrors.ts";
import type { Reader } from "./reader.ts";
import type { DrawnCase } from "./roles.ts";

type Key = string | number;

const IMAGE_PORTS = "One run with one kind of wall has both driven at once, which gives no " +
  "entry of S. Remove that mirror, or list the sheets of both in one lumped port.";
/** The axes of a tensor's entries, as `toTensor` lists them. */
const ENTRIES = [[], [], [], [0, 1], [0, 2], [1, 2]] as number[][];

/** A case's keys, by the groups that they name. */
class Uses {
  readonly #names: string[];

  constructor(readonly spec: DrawnCase, readonly shapes: Shape[], readonly slack: number) {
    this.#names = [...SIDES, ...groupTags(shapes).keys()];
  }

  /** By its name or its number. */
  groupOf(key?: Key): string | undefined {
    return matchIgnoringCase(String(key), this.#names) ?? this.#names[Number(key) - 1];
  }

  shapesOf(key: Key): Shape[] {
    const own = this.groupOf(key);
    return this.shapes.filter(({ group }) => group === own);
  }

  entryIn<Entry>(entries: Record<string, Entry>, group: string): Entry | undefined {
    return Object.entries(entries).find(([key]) => this.groupOf(key) === group)?.[1];
  }

  isOneSided(key: Key, axis: number): boolean {
    const boxes = this.shapesOf(key).map(boxOf);
    if (boxes.length === 0) return this.groupOf(key) === SIDES[2 * axis + 1];
    return boxes.every(({ min, max }) => min[axis] > -this.slack && max[axis] > this.slack);
  }

  /** The ports, sources and surfaces for power on a group, by their places in the case. */
  on(group: string, axis: number): string[] {
    const { ports = [], sources = [], phasors } = this.spec;
    const naming = (list: string, keys: (Key | undefined)[][]) =>
      keys.flatMap((own, i) =>
        own.some((key) => this.groupOf(key) === group) ? `${list}[${i}]` : []
      );
    const surfaces = phasors?.power.filter(({ group }) => !this.isOneSided(group, axis));
    return [
      ...naming(
        "ports",
        ports.map(({ wave, lumped = [] }) => [wave, ...lumped.map((s) => s.group)]),
      ),
      ...naming("sources", sources.map(({ group }) => [group])),
      ...surfaces?.some((one) => this.groupOf(one.group) === group) ? [`power ${group}`] : [],
    ];
  }
}

function reflectedMedium(medium: MediumSpec, axis?: number) {
  const [epsilon, mu] = [medium.epsilon, medium.mu].map((tensor) =>
    toTensor(tensor).map((entry, k) => ENTRIES[k].includes(axis ?? -1) ? -entry : entry)
  );
  return { ...medium, epsilon, mu };
}

function meaningsOf(uses: Uses, axis: number): Meanings {
  const { spec: { materials, boundaries }, shapes, slack } = uses;
  const volumes = volumeGroups(shapes);
  const inWords = (...parts: unknown[]) => parts.some(Boolean) ? JSON.stringify(parts) : "";
  const byGroup = new Map(
    [...Map.groupBy(shapes, ({ group }) => group)].map(([group, own]) => {
      const material = uses.entryIn(materials, group) ?? materials["*"];
      const condition = uses.entryIn(boundaries, group);
      const users = uses.on(group, axis).join();
      const isLoad = typeof condition === "object" && !("conductivity" in condition);
      // A load's values hold for each connected piece of its group, which may go on as its image.
      const meetsMirror = own.filter(isWire).map(boxOf)
        .some(({ min, max }) => min[axis] <= slack && max[axis] >= -slack);
      const solid = [undefined, axis].map((turn) =>
        inWords(typeof material === "object" ? reflectedMedium(material, turn) : material, users)
      );
      const flat = inWords(condition, users);
      const wire = flat && inWords(flat, own.find(isWire)?.radius, isLoad && meetsMirror && group);
      return [group, { material, condition, isLoad, solid, flat, wire }];
    }),
  );
  return {
    of(shape, isImage) {
      const { solid, flat, wire } = byGroup.get(shape.group)!;
      if (isSolid(shape)) return shape.isVoid ? "" : solid[Number(isImage)];
      return isWire(shape) ? wire : volumes.has(shape.group) ? "" : flat;
    },
    ofBorder(shape) {
      const { condition, isLoad } = byGroup.get(shape.group)!;
      return inWords(isWire(shape) ? isLoad : condition);
    },
    isDead: ({ group, isVoid }) => Boolean(isVoid) || byGroup.get(group)!.material === "pec",
  };
}

function describeAsymmetry(uses: Uses, axis: number, fault: Asymmetry, places: string[]): string {
  const { shape, other } = fault;
  const mirror = `the mirror ${"xyz"[axis]} = 0`;
  const [own, others] = [shape, other].map((one) => one ? uses.on(one.group, axis) : []);
  const has = (users: string[], list: string) => users.find((user) => user.startsWith(list));
  if (has(own, "ports") && has(others, "ports") && String(own) !== String(others)) {
    return `has ${own[0]}, whose image in ${mirror} is ${others[0]}. ${IMAGE_PORTS}`;
  }
  if (other?.group === shape.group && isSolid(shape) && isSolid(other)) {
    return `has a tensor that ${mirror} turns into another, since ${"xyz"[axis]} is no principal ` +
      "axis of it. Remove that mirror.";
  }
  const mend = has(own, "power")
    ? "A surface for power lies on the positive side alone, or on both alike. Move it"
    : has(own, "ports") || has(own, "sources")
    ? `The image must belong to ${own[0]} too. Centre it on the plane, or add its image there`
    : "Draw the whole device, with the same material or condition on both sides";
  return `is not symmetric about ${mirror}: it is at ${places[0]}, while ${places[1]} has ` +
    `${other ? describeShape(other) : `no such ${isSheet(shape) ? "sheet" : "shape"}`}. ${mend}, ` +
    "or remove that mirror.";
}

/** The two outer walls across a mirror are each other's images. */
function whyWallsDiffer(uses: Uses, axis: number): string | undefined {
  const { boundaries, pml, periodic = [], far_field } = uses.spec;
  const sides = SIDES.slice(2 * axis, 2 * axis + 2);
  const both = `"${sides[0]}" and "${sides[1]}" are each other's images`;
  const isSide = (key?: Key) => sides.some((side) => side === uses.groupOf(key));
  const differ = (valueOf: (side: string) => unknown) =>
    new Set(sides.map((side) => JSON.stringify(valueOf(side)))).size > 1;
  if (periodic.flat().some(isSide)) {
    return `the mesh is periodic along ${"xyz"[axis]}, and the mirror would cut one of the two ` +
      "faces away. Remove this mirror.";
  }
  const [user] = sides.flatMap((side) => uses.on(side, axis));
  if (user?.startsWith("ports")) return `${user} lies on a wall, and ${both}. ${IMAGE_PORTS}`;
  if (user) return `${both}, so "${user}" has no symmetry. Move it, or remove this mirror.`;
  if (differ((side) => uses.entryIn(boundaries, side) ?? boundaries["*"] ?? "pec")) {
    return `${both}, but their conditions differ. Give both the same: the mirror itself needs no ` +
      'entry in "boundaries".';
  }
  if (differ((side) => pml?.sides?.includes(side))) {
    return `${both}, but only one is in pml.sides. List both: the sides are the whole device's.`;
  }
  if (isSide(far_field?.ground)) return `${both}, so neither is a ground. Remove this mirror.`;
}

/** `shapes` are those of the whole scene, with the air round it. */
export async function checkSymmetry(
  spec: DrawnCase,
  { source, refuse }: Reader,
  shapes: Shape[],
): Promise<Symmetry> {
  const files = await solidsOfFiles(source, shapes);
  const corners = [...files.values()].flatMap(({ box }) => [box.min, box.max]);
  const whole = boundingBox(Float64Array.from([...shapes.flatMap(landmarksOf), ...corners].flat()));
  const size = longestSide(whole);
  const uses = new Uses(spec, shapes, IN_MIRROR * size);
  const found = new Map(
    mirrorAxes(spec).map((axis) => {
      const why = whyWallsDiffer(uses, axis);
      if (why) throw refuse(pathOfMirror(axis), why);
      const { fault, images } = compareWithImage(
        { shapes, files, size },
        axis,
        meaningsOf(uses, axis),
      );
      if (!fault) return [axis, images];
      const places = [[], [axis]].map((axes) => formatPoint(whole, reflected(fault.point, axes)));
      const error = new ShapeError(fault.shape, describeAsymmetry(uses, axis, fault, places));
      throw refuse(placeOfFault(error), error.message);
    }),
  );
  return {
    areImages(one, other, axis) {
      const [own, image] = [one, other].map((key) => uses.groupOf(key)!);
      // A port on one of the two walls across the mirror has been refused.
      if (SIDES.some((side) => side === own)) return own === image;
      return Boolean(found.get(axis)!.get(own)?.has(image));
    },
    isOneSided: (group, axis) => uses.isOneSided(group, axis),
    shapesOf: (group) => uses.shapesOf(group),
  };
}
