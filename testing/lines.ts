/** Parallel-plate lines along z for the tests of ports, and their S-parameters in closed form. */
import { add, type Complex, complex, divide, multiply, scale } from "../lib/linalg/complex.ts";
import { createMesh, type Network, runCase, type RunOptions } from "../mod.ts";

type Point = number[];
/** A surface group holds the triangles whose three corners pass its test. */
type Tests = Record<string, (point: Point) => boolean>;

const PATHS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/** Unit cubes of six tetrahedra. A volume group holds the cubes whose centre passes its test. */
export function brickMesh(
  counts: number[],
  surfaces: Tests,
  volumes: Tests = {},
  move = (point: Point) => point,
) {
  const [nx, ny, nz] = counts.map((count) => count + 1);
  const strides = [1, nx, nx * ny];
  const points = Array.from({ length: nx * ny * nz }, (_, i) => {
    return [i % nx, Math.floor(i / nx) % ny, Math.floor(i / (nx * ny))];
  });
  const tetrahedra = points.flatMap((point, first) =>
    point.some((x, axis) => x === counts[axis]) ? [] : PATHS.map(([a, b]) => {
      return [first, first + strides[a], first + strides[a] + strides[b], first + 1 + nx + nx * ny];
    })
  );
  const faces = tetrahedra.flatMap((cell) => cell.map((_, k) => cell.toSpliced(k, 1)));
  const triangles = [...new Map(faces.map((face) => [face.join(), face])).values()];
  const groups = <T>(tests: Tests, members: (test: Tests[string]) => T) =>
    Object.fromEntries(Object.entries(tests).map(([name, test]) => [name, members(test)]));
  return createMesh({
    points: points.map(move),
    tetrahedra,
    surfaces: groups(surfaces, (test) => triangles.filter((f) => f.every((v) => test(points[v])))),
    volumes: groups(
      volumes,
      (test) =>
        [...tetrahedra.keys()].filter((i) => test(points[tetrahedra[i][0]].map((x) => x + 0.5))),
    ),
  });
}

export const lumped = (group: string, impedance: number, direction: unknown = [0, 1, 0]) => {
  return { lumped: [{ group, direction }], impedance };
};

/** A line of one cube's cross-section, whose impedance in vacuum is 1, with an ε for each cube. */
export function layeredLine(epsilons: number[], [near, far]: number[]) {
  const distinct = [...new Set(epsilons)];
  const mesh = brickMesh(
    [1, 1, epsilons.length],
    {
      bottom: ([, y]) => y === 0,
      top: ([, y]) => y === 1,
      near: ([, , z]) => z === 0,
      far: ([, , z]) => z === epsilons.length,
    },
    Object.fromEntries(distinct.map((e, k) => [`layer${k}`, ([, , z]) => epsilons[z - 0.5] === e])),
  );
  const spec = {
    materials: Object.fromEntries(distinct.map((epsilon, k) => [`layer${k}`, { epsilon }])),
    boundaries: { bottom: "pec", top: "pec", "*": "pmc" },
    ports: [lumped("near", near), lumped("far", far)],
  };
  return { mesh, spec };
}

/** The same line's S11 and S21, from the voltage and the current carried back from its far end. */
export function layeredColumn(epsilons: number[], [near, far]: number[], frequency: number) {
  let voltage = complex(1);
  let current = complex(1 / far);
  for (const epsilon of epsilons.toReversed()) {
    const index = Math.sqrt(epsilon);
    const angle = 2 * Math.PI * frequency * index;
    const carried = (same: Complex, other: Complex, ratio: number) =>
      add(scale(Math.cos(angle), same), multiply(complex(0, ratio * Math.sin(angle)), other));
    const before = carried(voltage, current, 1 / index);
    current = carried(current, voltage, index);
    voltage = before;
  }
  const source = add(voltage, scale(near, current));
  return {
    S11: divide(add(voltage, scale(-near, current)), source),
    S21: divide(complex(2 * Math.sqrt(near / far)), source),
  };
}

/** Runs a case without a unit on a mesh in memory. */
export async function runOn(
  { mesh, spec }: { mesh: ReturnType<typeof createMesh>; spec: object },
  more: object,
  options: RunOptions = {},
) {
  const whole = { kind: "simulation", mesh: { file: "held" }, ...spec, ...more };
  const result = await runCase(whole, { threads: 1, meshes: { held: mesh }, ...options });
  return { ...result, network: result.network! };
}

/** The largest distance of some entries of S from what `expected` gives at each frequency. */
export function distanceFrom(
  { frequencies, s }: Network,
  expected: (frequency: number, k: number) => Record<string, Complex>,
): number {
  const distances = frequencies.flatMap((frequency, k) =>
    Object.entries(expected(frequency, k))
      .map(([name, { re, im }]) => Math.hypot(s[name].real[k] - re, s[name].imag[k] - im))
  );
  return Math.max(...distances);
}

export function distanceBetween(a: Network, b: Network): number {
  const entries = Object.entries(b.s);
  return distanceFrom(
    a,
    (_, k) =>
      Object.fromEntries(
        entries.map(([name, { real, imag }]) => [name, complex(real[k], imag[k])]),
      ),
  );
}
