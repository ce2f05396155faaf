/** The keys that draw a device. */
import { z } from "zod";
import { expressionSchema as scalar, vectorExpressionSchema as point } from "../shared_schema.ts";

/** With all copies. */
export const MOST_SHAPES = 5000;
const MOST_CORNERS = 2000;

const twoPoints = z.tuple([point, point]);
const corners = (least: number) => z.array(point).min(least).max(MOST_CORNERS);

const turn = z.strictObject({
  angle: scalar.describe("Degrees, right-handed."),
  axis: point.optional().describe("Along z unless given."),
  about: point.optional().describe("A point of the axis: the origin unless given."),
});

const arc = z.strictObject({
  from: point.describe("An arc's start."),
  turn: turn.describe("Its way from there."),
  rise: scalar.optional().describe("A helix's whole length along the axis."),
});

const repeat = z.strictObject({
  count: scalar.describe("How many in all."),
  turn: turn.optional().describe("From each to the next."),
  move: point.optional().describe("Likewise."),
});

const shape = z.strictObject({
  group: z.string().min(1).describe("Its group's name."),
  box: twoPoints.optional().describe(
    'Opposite corners; `"inf"` runs to the wall. A flat box is a sheet.',
  ),
  polygon: corners(3).optional().describe("A flat sheet's corners."),
  cylinder: twoPoints.optional().describe("The ends of its axis."),
  cone: twoPoints.optional().describe("The ends of its axis."),
  sphere: point.optional().describe("Its centre."),
  disc: point.optional().describe("A round sheet's centre."),
  wire: z.union([corners(2), arc]).optional().describe("Its path."),
  file: z.string().min(1).optional().describe("A STEP or BREP file of solids."),
  radius: z.union([scalar, z.tuple([scalar, scalar])]).optional().describe("A cone has two."),
  normal: point.optional().describe("A disc's: along z unless given."),
  extrude: point.optional().describe("Makes a volume of a polygon or flat box."),
  scale: z.union([scalar, point]).optional().describe("Widens the extruded end about its middle."),
  size: scalar.optional().describe("Its largest edge length."),
  turn: turn.optional().describe("Turns it."),
  move: point.optional().describe("Then moves it."),
  repeat: z.union([repeat, z.array(repeat).min(1)]).optional()
    .describe("Then copies it. A list makes a grid."),
});

export const shapeKeys = {
  shapes: z.array(shape).min(1).max(MOST_SHAPES)
    .describe("The device's [shapes](geometry.md#shapes). Later ones win."),
  numbers: z.record(z.string(), scalar).optional().describe("Names for the shapes' expressions."),
  size: scalar.optional().describe("The largest edge length."),
};

export type Scalar = z.infer<typeof scalar>;
export type PointSpec = z.infer<typeof point>;
export type TurnSpec = z.infer<typeof turn>;
export type ShapeSpec = z.infer<typeof shape>;
export type ShapesSpec = z.infer<z.ZodObject<typeof shapeKeys>>;
