/**
 * The commands that cut all shapes by each other, and find which layer has won each piece. A script
 * gets no map from BooleanFragments. But new volumes are numbered in the order of the arguments, each
 * with the first that it is part of, and `cover` asks for the rest.
 *
 * The drawn shapes' faces are hidden, not deleted: Gmsh searches the whole model for each face, curve
 * and point that it deletes, which takes a time that grows with the square of their number.
 */
import type { Box } from "../../extent.ts";
import { boxesMeet } from "../distances.ts";
import { anyPair, type Layer } from "../layers.ts";
import type { Dimension } from "../shapes.ts";
import { cover, COVER_COMMANDS, coverBySurfaces } from "./cover.ts";
import { drawn, layersIn, type Plan, won, wonBy } from "./plan.ts";

/** A sheet that cuts the whole scene in a mirror, and stays clear of the cubes beside it. */
function knife(axis: number): string {
  const corners = [[0, 0], [1, 0], [1, 1], [0, 1]].flatMap((ends) =>
    [0, 1, 2].map((k) => {
      const end = ends[(k - axis + 2) % 3];
      return k === axis ? "0" : `bounds(${k + 3 * end}) ${end ? "+" : "-"} width / 50`;
    })
  );
  return `\nxyz() = {${corners.join(", ")}}; Call DrawPolygon;\nsheets() += made();`;
}

function fragments(plan: Plan): string {
  const latestFirst = (dimension: Dimension) => layersIn(plan, dimension).toReversed();
  const copies = (entity: string, layers: Layer[]) =>
    layers.length > 0 ? `Duplicata{ ${entity}{${layers.map(drawn).join(", ")}}; }` : "{}";
  const volumes = latestFirst(3);
  return `// Cut all by all. Two equal cubes beside the scene follow each layer of volumes, and become
// one new volume that marks where that layer's pieces end.
layers() = {${volumes.map(({ number }) => number).join(", ")}};
bounds() = BoundingBox Volume{${volumes.map(drawn).join(", ")}};
width = Sqrt((bounds(3) - bounds(0))^2 + (bounds(4) - bounds(1))^2 + (bounds(5) - bounds(2))^2);
slack = 1e-5 * width;
beside = General.MaxX + width / 20; cube = width / (20 + 4 * #layers());
solids() = {};
For i In {0 : #layers() - 1}
  v = newv;
  Box(v) = {beside, bounds(1) + 2 * i * cube, bounds(2), cube, cube, cube};
  Box(v + 1) = {beside, bounds(1) + 2 * i * cube, bounds(2), cube, cube, cube};
  solids() += {drawn~{layers(i)}(), v, v + 1};
EndFor
firstPiece = newv; oldFaces() = Surface{:}; oldCurves() = Curve{:};
wires() = ${copies("Curve", latestFirst(1))}; wires() += ribs();
sheets() = ${copies("Surface", latestFirst(2))};${(plan.mirrors ?? []).map(knife).join("")}
pieces() = BooleanFragments{ Volume{solids()}; }{ Curve{wires()}; Surface{sheets()}; Delete; };

// A volume that nothing has cut keeps its tag.
cut() = solids(); cut() -= pieces();
marks() = Volume In BoundingBox{beside - slack, bounds(1) - width, bounds(2) - width,
  beside + width, bounds(4) + width, bounds(5) + width};
marks() -= solids(); marks() = Unique(marks());
If (#marks() != #layers())
  Error("OpenCASCADE has not cut the shapes.");
EndIf
For i In {0 : #layers() - 1}
  won~{layers(i)}() = drawn~{layers(i)}(); won~{layers(i)}() -= cut();
  For v In {firstPiece : marks(i) - 1}
    won~{layers(i)}() += v;
  EndFor
  firstPiece = marks(i) + 1;
EndFor
volumes() = {${wonBy(volumes)}};
faces() = Surface{:}; faces() -= oldFaces();
faces() += Abs(Boundary{ Volume{volumes()}; }); faces() = Unique(faces());
curves() = Curve{:}; curves() -= oldCurves();
curves() += Abs(Boundary{ Surface{faces()}; }); curves() = Unique(curves());`;
}

/** Such a volume is no new piece, so the order says nothing of it. */
function swallowedVolumes(plan: Plan): string[] {
  const isWithin = (inner: Box, outer: Box) =>
    !Number.isFinite(inner.min[0]) ||
    [inner.min, inner.max].every((p) => boxesMeet({ min: p, max: p }, outer, plan.touching));
  const layers = layersIn(plan, 3);
  return layers.flatMap((later, k) =>
    layers.slice(0, k).filter((earlier) => anyPair(earlier, later, isWithin)).map((earlier) =>
      `// Uncut volumes that lie inside later ones.
whole() = {${won(earlier)}}; new() = whole(); new() -= solids(); whole() -= new();
${cover(3, "whole()", later)}
${won(earlier)} -= covered(); ${won(later)} += covered();`
    )
  );
}

/** Takes from a layer of sheets what lies inside later volumes, and not on their faces. */
function buriedSheets(plan: Plan, sheets: Layer): string[] {
  const entersBox = (a: Box, b: Box) => boxesMeet(a, b, -plan.touching);
  return layersIn(plan, 3)
    .filter((later) => later.number > sheets.number && anyPair(sheets, later, entersBox))
    .map((later) =>
      `${cover(2, won(sheets), later)}
buried() = covered();
${coverBySurfaces("buried()", later)}
buried() -= covered(); ${won(sheets)} -= buried();`
    );
}

function claims(plan: Plan, dimension: 1 | 2): string[] {
  const layers = layersIn(plan, dimension).toReversed();
  if (layers.length === 0) return [];
  const [what, all] = dimension === 1 ? ["Wires", "curves()"] : ["Sheets", "faces()"];
  const each = layers.flatMap((layer) => [
    cover(dimension, "free()", layer),
    `${won(layer)} = covered(); free() -= covered();`,
    ...dimension === 2 ? buriedSheets(plan, layer) : [],
  ]);
  const start = `// ${what} take their pieces, the latest first.\nfree() = ${all};`;
  return [[start, ...each].join("\n")];
}

function voids(plan: Plan): string[] {
  const layers = layersIn(plan, 3).filter(({ shapes }) => shapes[0].isVoid);
  return layers.length > 0 ? [`// Holes in the mesh.\nvolumes() -= {${wonBy(layers)}};`] : [];
}

function keptSide({ mirrors = [] }: Plan): string[] {
  return mirrors.map((axis) =>
    `// Only ${"xyz"[axis]} > 0 is meshed.
all() = volumes(); bounds(${axis}) = 0;
For i In {0 : #all() - 1}
  a() = CenterOfMass Volume{all(i)};
  If (a(${axis}) < 0)
    volumes() -= all(i);
  EndIf
EndFor`
  );
}

/** Gives `won_N()` for each layer, `volumes()`, `bounds()`, their diagonal `width`, and `slack`. */
export function findPieces(plan: Plan): string[] {
  return [
    fragments(plan),
    ...COVER_COMMANDS,
    ...swallowedVolumes(plan),
    ...voids(plan),
    ...keptSide(plan),
    ...claims(plan, 2),
    ...claims(plan, 1),
  ];
}
