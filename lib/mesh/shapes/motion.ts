/** Turns and moves shapes. */
import { across, cross, minus, moved } from "../../linalg/vector3.ts";
import type { Vector3 } from "../mesh.ts";
import type { Form, Motion } from "./shapes.ts";

/** A wire along the path of the point `from` in a motion whose shift is along its axis. */
export interface Arc {
  type: "arc";
  from: Vector3;
  motion: Motion;
  radius: number;
}

/** Exact at right angles, so that a box that is turned by one still lies along the axes. */
function cosine(degrees: number): number {
  const value = Math.cos(degrees * Math.PI / 180);
  return degrees % 90 === 0 ? Math.round(value) : value;
}

function turned(vector: Vector3, { angle, axis }: Motion): Vector3 {
  const inPlane = moved(vector, cosine(angle) - 1, across(vector, axis));
  return moved(inPlane, cosine(angle - 90), cross(axis, vector));
}

export function movePoint(point: Vector3, motion: Motion): Vector3 {
  const { angle, about, shift } = motion;
  return moved(angle ? moved(about, 1, turned(minus(point, about), motion)) : point, 1, shift);
}

/** With its angle and its shift taken so many times. */
export function multiple(factor: number, motion: Motion): Motion {
  return { ...motion, angle: factor * motion.angle, shift: moved([0, 0, 0], factor, motion.shift) };
}

export function moveForm(form: Form | Arc, motion: Motion): Form | Arc {
  const move = (point: Vector3) => movePoint(point, motion);
  const turn = (vector: Vector3) => turned(vector, motion);
  switch (form.type) {
    case "prism":
      return { ...form, base: form.base.map(move), top: form.top.map(move) };
    case "cone":
      return { ...form, ends: [move(form.ends[0]), move(form.ends[1])] };
    case "sphere":
      return { ...form, centre: move(form.centre) };
    case "model":
      return { ...form, motions: [...form.motions, motion] };
    case "polygon":
      return { ...form, corners: form.corners.map(move) };
    case "disc":
      return { ...form, centre: move(form.centre), normal: turn(form.normal) };
    case "wire":
      return { ...form, points: form.points.map(move) };
    case "arc": {
      const { angle, axis, about, shift } = form.motion;
      const own = { angle, axis: turn(axis), about: move(about), shift: turn(shift) };
      return { ...form, from: move(form.from), motion: own };
    }
  }
}
