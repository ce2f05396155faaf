/** The commands that make the physical groups. */
import { SIDES } from "../../../linalg/vector3.ts";
import { mirrorGroup } from "../../mirrors.ts";
import { type Dimension, mirrorTag, volumeGroups } from "../shapes.ts";
import { ENTITY, harmless, layersIn, type Plan, wonBy } from "./plan.ts";

/** The pieces of a group's shapes, as the inside of a list. */
function piecesOf(plan: Plan, dimension: Dimension, group: string): string {
  return wonBy(layersIn(plan, dimension).filter((layer) => layer.group === group));
}

/** The tag keeps apart names that differ only in what a script cannot hold. */
export const nameInScript = (group: string, tag: number) =>
  harmless(group) === group ? group : `${harmless(group)}#${tag}`;

/** It must stand in no If or For, through which Gmsh skips by words, those in strings included. */
function physical({ tags }: Plan, dimension: Dimension, group: string, pieces: string): string {
  const tag = tags.get(group)!;
  return `Physical ${ENTITY[dimension]}("${nameInScript(group, tag)}", ${tag}) = {${pieces}};`;
}

function walls(plan: Plan, openings: Set<string>): string {
  const sheets = layersIn(plan, 2).filter(({ group }) => !openings.has(group));
  const each = SIDES.map((name, side) => {
    const axis = Math.floor(side / 2);
    const corner = (end: number, sign: string) =>
      [0, 1, 2].map((k) => `bounds(${k + 3 * (k === axis ? side % 2 : end)}) ${sign} slack`);
    const box = [corner(0, "-").join(", "), corner(1, "+").join(", ")].join(",\n  ");
    const faces = `far() = outer(); far() -= Surface In BoundingBox{${box}};
side_${side}() = outer(); side_${side}() -= far();`;
    if (side % 2 === 0 && plan.mirrors?.includes(axis)) {
      const label = `"${mirrorGroup(axis)}", ${mirrorTag(plan.tags, axis)}`;
      return `${faces} ${name}() = {};\nPhysical Surface(${label}) = {side_${side}()};`;
    }
    return `${faces} ${name}() = side_${side}(); ${name}() -= sheets();
If (#${name}() > 0)
  Physical Surface("${name}", ${side + 1}) = {${name}()};
EndIf`;
  });
  return `// The outer walls, where no sheet lies on them.
outer() = Abs(CombinedBoundary{ Volume{volumes()}; }); sheets() = {${wonBy(sheets)}};
${each.join("\n")}`;
}

function skin(plan: Plan, group: string): string {
  const walls = (plan.usedWalls ?? []).map((side) => `${SIDES[side]}()`);
  const taken = [wonBy(layersIn(plan, 2)), ...walls].filter(Boolean).join(", ");
  return `skin() = Abs(CombinedBoundary{ Volume{${piecesOf(plan, 3, group)}}; });
skin() -= {${taken}};
${physical(plan, 2, group, "skin()")}`;
}

/** A face without a twin is left alone: joining the walls names it. */
function twinWalls(axis: number): string {
  const shift = [0, 1, 2].map((k) => k === axis ? `b(${k}) - a(${k})` : "0").join(", ");
  const apart = [0, 1, 2].filter((k) => k !== axis).map((k) => `Fabs(a(${k}) - b(${k}))`);
  return `// The same triangles on ${SIDES[2 * axis]} and ${SIDES[2 * axis + 1]}.
lower() = side_${2 * axis}(); upper() = side_${2 * axis + 1}();
For i In {0 : #lower() - 1}
  a() = {CenterOfMass Surface{lower(i)}, Mass Surface{lower(i)}};
  For k In {0 : #upper() - 1}
    b() = {CenterOfMass Surface{upper(k)}, Mass Surface{upper(k)}};
    If (${apart.join(" + ")} < slack && Fabs(a(3) - b(3)) < 1e-4 * a(3))
      Periodic Surface{upper(k)} = {lower(i)} Translate{${shift}};
    EndIf
  EndFor
EndFor`;
}

export function makeGroups(plan: Plan): string[] {
  const openings = volumeGroups(plan.shapes);
  const groups = ([3, 2, 1] as const).flatMap((dimension) =>
    [...new Set(layersIn(plan, dimension).flatMap((one) => one.shapes[0].isVoid ? [] : one.group))]
      .filter((group) => dimension !== 2 || !openings.has(group))
      .map((group) => physical(plan, dimension, group, piecesOf(plan, dimension, group)))
  );
  return [
    groups.join("\n"),
    walls(plan, openings),
    ...(plan.skins ?? []).map((group) => skin(plan, group)),
    ...(plan.periodicAxes ?? []).map(twinWalls),
  ];
}
