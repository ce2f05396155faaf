/** The box that pictures show: the device with a margin, without the matched layer and empty space. */
import { vertexPoint, verticesOfFace } from "../../../../fem/simplices.ts";
import { across, AXES, moved } from "../../../../linalg/vector3.ts";
import type { Plane } from "../../../../mesh/drawing/pieces.ts";
import { type Box, longestSide, meshBox } from "../../../../mesh/extent.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { unfoldedBox } from "../../../../mesh/mirrors.ts";
import { freePart, sidesOf } from "../../../../physics/open_space/sides.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { boxAround, type FacePart } from "./stage.ts";

/** As shares of the device's longest side. Round a scatterer the field itself is the subject. */
const MARGIN = { usual: 0.15, lit: 0.6 };
/** A vertex this near to a side of the mesh's box, as a share of the box, lies on it. */
const ON_SIDE = 1e-7;

/** The mesh's box, with the perfect conductors that were cut out of it, and with its images. */
export function wholeBox({ spec, domain: { mesh, cutOut } }: Model): Box {
  const box = boxAround(
    [mesh, ...cutOut ? [cutOut] : []].map(meshBox).flatMap(({ min, max }) => [min, max]),
  );
  return unfoldedBox(box, mirrorAxes(spec));
}

function clamped(point: Vector3, { min, max }: Box): Vector3 {
  const [x, y, z] = point.map((at, axis) => Math.max(min[axis], Math.min(max[axis], at)));
  return [x, y, z];
}

/** The corners of the bodies and of the sources, and the sides of the box on which a wall lies. */
function survey(parts: readonly FacePart[], whole: Box) {
  const slack = ON_SIDE * longestSide(whole);
  const sides = sidesOf(whole);
  const [bodies, sources]: Vector3[][] = [[], []];
  const walls = new Set<string>();
  for (const { role, solid, faces, isOwner } of parts) {
    if (role === "absorbing") continue;
    for (const face of Array.from(faces)) {
      const corners = Array.from(verticesOfFace(solid, face), (at) => vertexPoint(solid, at));
      const side = isOwner || role === "port" || role === "source"
        ? undefined
        : sides.find(({ axis, position }) =>
          corners.every((at) => Math.abs(at[axis] - position) <= slack)
        );
      if (side) walls.add(side.name);
      else (role === "source" ? sources : bodies).push(...corners);
    }
  }
  return { bodies, sources, walls };
}

/**
 * Walls stay in the picture unless a layer lines them, so a cavity, a ground and a mirror do. Without
 * a body it is all that the layer leaves free. `marks` are points that it must hold in any case.
 */
export function frameOf(
  model: Model,
  parts: readonly FacePart[],
  marks: readonly Vector3[],
  onWires: readonly Vector3[],
): Box {
  const { layer } = model.domain;
  const whole = wholeBox(model);
  const mirrors = mirrorAxes(model.spec);
  /** The positive side stands for both. */
  const evened = ({ min, max }: Box): Box => {
    const [x, y, z] = min.map((low, axis) => mirrors.includes(axis) ? -max[axis] : low);
    return { min: [x, y, z], max };
  };
  const free = evened(layer ? freePart(layer, whole) : whole);
  const { bodies: ofFaces, sources, walls } = survey(parts, whole);
  const bodies = [...ofFaces, ...onWires];
  if (bodies.length === 0) return boxAround([free.min, free.max, ...marks]);
  const { min, max } = unfoldedBox(boxAround([...bodies, ...sources, ...marks]), mirrors);
  const device = boxAround([min, max].map((corner) => clamped(corner, free)));
  const margin = longestSide(device) * MARGIN[wavesOf(model).length > 0 ? "lit" : "usual"];
  const lined = layer ? sidesOf(layer.inner).map(({ name }) => name) : [];
  const ends = sidesOf(free).map(({ name, axis, position, outwards }) => {
    const end = (outwards > 0 ? device.max : device.min)[axis] + outwards * margin;
    const isWall = walls.has(name) && !lined.includes(name);
    // A thin slice of space is not worth cutting off.
    return isWall || (position - end) * outwards < margin / 2 ? position : end;
  });
  const frame = evened({ min: [ends[0], ends[2], ends[4]], max: [ends[1], ends[3], ends[5]] });
  return boxAround([frame.min, frame.max, ...marks]);
}

/** A frame that is widened to hold some planes. */
export function reaching({ min, max }: Box, planes: readonly Plane[]): Box {
  const points = planes.map(({ axis, position }) =>
    moved(across(min, AXES[axis]), position, AXES[axis])
  );
  return boxAround([min, max, ...points]);
}
