/** The commands that draw each shape by itself. */
import { cross, minus, moved, norm } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh.ts";
import { boxOf } from "../distances.ts";
import type { Layer } from "../layers.ts";
import { sidesOf } from "../outline.ts";
import type { Cone, Disc, Model, Prism, Shape } from "../shapes.ts";
import { drawn, harmless, type Plan } from "./plan.ts";

/** Each takes xyz(), with three coordinates for each corner, and gives made(). */
const MACROS = {
  wire: `Macro DrawWire
  Call DrawCorners;
  made() = {};
  For i In {0 : count - 2}
    c = newl; Line(c) = {p + i, p + i + 1}; made() += c;
  EndFor
Return`,
  polygon: `Macro DrawPolygon
  Call DrawCorners;
  c = newl;
  For i In {0 : count - 1}
    Line(c + i) = {p + i, p + (i + 1) % count};
  EndFor
  loop = newll; Curve Loop(loop) = {c : c + count - 1};
  s = news; Plane Surface(s) = {loop}; made() = {s};
Return`,
  prism: `// The corners of one end come first, and then those of the other.
Macro DrawPrism
  Call DrawCorners;
  n = count / 2; c = newl; s = news;
  For i In {0 : n - 1}
    Line(c + i) = {p + i, p + (i + 1) % n};
    Line(c + n + i) = {p + n + i, p + n + (i + 1) % n};
    Line(c + 2 * n + i) = {p + i, p + n + i};
  EndFor
  For i In {0 : n + 1}
    loop = newll;
    If (i < n)
      Curve Loop(loop) = {c + i, c + 2 * n + (i + 1) % n, c + n + i, c + 2 * n + i};
    Else
      Curve Loop(loop) = {c + (i - n) * n : c + (i - n + 1) * n - 1};
    EndIf
    Plane Surface(s + i) = {loop};
  EndFor
  shell = newsl; Surface Loop(shell) = {s : s + n + 1};
  v = newv; Volume(v) = {shell}; made() = {v};
Return`,
};

const CORNERS_MACRO = `Macro DrawCorners
  count = #xyz() / 3; p = newp;
  For i In {0 : count - 1}
    Point(p + i) = {xyz(3 * i), xyz(3 * i + 1), xyz(3 * i + 2)};
  EndFor
Return`;

/** The entity that a command makes is `made`. */
const solid = (kind: string, numbers: string) => `made = newv; ${kind}(made) = {${numbers}};`;

function isUprightBox({ base, top }: Prism): boolean {
  const isAlongAxis = ([a, b]: Vector3[]) => minus(a, b).filter(Boolean).length === 1;
  const edges = [...sidesOf(base), ...base.map((corner, i) => [corner, top[i]])];
  return base.length === 4 && edges.every(isAlongAxis);
}

function rotation(axis: Vector3, about: string, degrees: number, entities: string): string {
  return ` Rotate{{${axis.join(", ")}}, {${about}}, ${degrees} * Pi / 180}{ ${entities}; }`;
}

/** Turns what has been drawn along z about a point, so that it lies along a direction. */
function tilt(direction: Vector3, about: string, entities: string): string {
  const axis = cross([0, 0, 1], direction);
  const degrees = Math.atan2(norm(axis), direction[2]) * 180 / Math.PI;
  return degrees === 0 ? "" : rotation(norm(axis) > 0 ? axis : [1, 0, 0], about, degrees, entities);
}

function drawDisc({ centre, normal, radius }: Disc, { lengths }: Plan): string {
  return `made = news; Disk(made) = {${lengths(...centre, radius)}};` +
    tilt(normal, lengths(...centre), "Surface{made}");
}

/** With only its seam to the tip, the triangles there may fold together. So it gets two ribs. */
function drawPointedCone({ ends, radii }: Cone, { lengths }: Plan): string {
  const [foot, tip] = radii[0] > 0 ? ends : ends.toReversed();
  const [radius, height] = [Math.max(...radii), norm(minus(tip, foot))];
  const rim = (sign: number) => moved(foot, radius / 2, [-1, sign * Math.sqrt(3), 0]);
  const points = [moved(foot, height, [0, 0, 1]), rim(1), rim(-1)]
    .map((point, i) => `Point(p + ${i}) = {${lengths(...point)}};`);
  return `${solid("Cone", lengths(...foot, 0, 0, height, radius, 0))}
p = newp; ${points.join(" ")}
c = newl; Line(c) = {p, p + 1}; Line(c + 1) = {p, p + 2}; ribs() += {c, c + 1};
${tilt(minus(tip, foot), lengths(...foot), "Volume{made}; Curve{c, c + 1}")}`;
}

function drawModel({ file, scale, motions }: Model, plan: Plan): string {
  const solids = "Volume{made()}";
  const moves = motions.map(({ angle, axis, about, shift }) =>
    (angle ? rotation(axis, plan.lengths(...about), angle, solids) : "") +
    (norm(shift) > 0 ? ` Translate{${plan.lengths(...shift)}}{ ${solids}; }` : "")
  );
  return `Geometry.OCCScaling = ${plan.lengths(scale)};
v = newv; made() = ShapeFromFile("${file.name}");
If (newv == v)
  Error("${file.name} holds no solid. Export closed solids, and draw sheets as shapes.");
EndIf
${moves.join("").trim()}`;
}

function drawShape(shape: Shape, plan: Plan): string {
  const { lengths } = plan;
  // Gmsh would run the rest of the line before the macro.
  const call = (macro: string, corners: Vector3[]) =>
    `xyz() = {${corners.map((corner) => lengths(...corner)).join(",  ")}}; Call ${macro};\n`;
  switch (shape.type) {
    case "prism": {
      if (!isUprightBox(shape)) return call("DrawPrism", [...shape.base, ...shape.top]);
      const { min, max } = boxOf(shape);
      return solid("Box", lengths(...min, ...minus(max, min)));
    }
    case "cone": {
      const { ends: [from, to], radii } = shape;
      if (radii.includes(0)) return drawPointedCone(shape, plan);
      const axis = [...from, ...minus(to, from)];
      // OpenCASCADE refuses a cone whose radii are the same to within its tolerance.
      return Math.abs(radii[0] - radii[1]) <= plan.touching
        ? solid("Cylinder", lengths(...axis, radii[0]))
        : solid("Cone", lengths(...axis, ...radii));
    }
    case "sphere":
      return solid("Sphere", lengths(...shape.centre, shape.radius));
    case "model":
      return drawModel(shape, plan);
    case "polygon":
      return call("DrawPolygon", shape.corners);
    case "disc":
      return drawDisc(shape, plan);
    case "wire":
      return call("DrawWire", shape.points);
  }
}

function drawLayer(layer: Layer, plan: Plan): string {
  const shapes = layer.shapes
    .map((shape) =>
      `${drawShape(shape, plan)} ${drawn(layer)} += made();`.replace(/\n (?=\S)/g, "\n")
    );
  return [`// ${harmless(layer.group)}.`, `${drawn(layer)} = {};`, ...shapes].join("\n");
}

export function drawShapes(plan: Plan): string[] {
  const layers = plan.layers.map((layer) => drawLayer(layer, plan));
  const macros = plan.shapes.filter((shape) => shape.type !== "prism" || !isUprightBox(shape))
    .flatMap(({ type }) => type in MACROS ? [MACROS[type as keyof typeof MACROS]] : []);
  if (plan.mirrors?.length) macros.push(MACROS.polygon);
  return [
    ...macros.length > 0 ? [CORNERS_MACRO, ...new Set(macros)] : [],
    "ribs() = {};",
    ...layers,
  ];
}
