/** A lumped port whose field is two-dimensional, so that its inductance and heat have closed forms. */
import { brickMesh, lumped } from "./lines.ts";

/** A quarter of a metal box of side 3 and height 2, with a sheet from floor to lid in its middle. */
export function quarterPost(width: number, impedance: number) {
  const half = width / 2;
  const xs = [...[0, 0.5, 0.85, 1, 1.2, 2].map((share) => share * half), 0.9, 1.5];
  const zs = [...[0, 0.2, 0.7, 2].map((share) => share * half), 0.9, 1.5];
  const surfaces = {
    sheet: ([x, , z]: number[]) => z === 0 && x <= 3,
    mirror: ([x]: number[]) => x === 0,
    plane: ([x, , z]: number[]) => z === 0 && x >= 3,
  };
  const mesh = brickMesh([7, 1, 5], surfaces, {}, ([x, y, z]) => [xs[x], 2 * y, zs[z]]);
  const boundaries = { mirror: "pmc", plane: "pmc" };
  return { mesh, spec: { boundaries, ports: [lumped("sheet", impedance)] } };
}
