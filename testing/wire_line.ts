/** A wire along a square pipe of side 1, shorted at both ends. Its line has closed forms. */

export const LENGTH = 3;
const GAP = 0.25;

/** The inductance of a unit length, by images in the walls, for a wire that is `x` off the axis. */
export function inductanceOf(radius: number, x = 0): number {
  let sum = Math.log(2 * Math.cos(Math.PI * x) / (Math.PI * radius));
  for (let n = 1; n < 9; n++) {
    const far = Math.cosh(Math.PI * n);
    sum += (-1) ** n * Math.log((far + Math.cos(2 * Math.PI * x)) / (far - 1));
  }
  return sum / (2 * Math.PI);
}

/** `piece` draws more of the wire. `low` is the box's lowest y, so 0 leaves half of the pipe. */
export function wireLine(radius: number, { x = 0, low = -0.5, gap = GAP } = {}) {
  const piece = (group: string, from: number, to: number) => (
    { group, wire: [[x, 0, from], [x, 0, to]], radius }
  );
  const shapes: object[] = [
    { group: "air", box: [[-0.5, low, 0], [0.5, 0.5, LENGTH]] },
    piece("line", 0, LENGTH),
    piece("feed", 0, gap),
  ];
  const spec = {
    kind: "simulation",
    // The band only keeps the mesh from being refined.
    mesh: { size: 0.25, band: [0.01, 0.02], shapes },
    boundaries: { line: "pec" },
    ports: [{ lumped: [{ group: "feed" }], impedance: 0.5 }],
    frequencies: [0.02, 0.05, 0.165],
    time: { tolerance: 1e-4 },
  };
  const withShapes = (...more: object[]) => ({ ...spec.mesh, shapes: [...shapes, ...more] });
  return { spec, piece, withShapes };
}

/** A lossy wire with a load, and a second port that faces the first. */
export function loadedLine() {
  const { spec, piece, withShapes } = wireLine(0.004, { x: 0.1 });
  return {
    ...spec,
    mesh: withShapes(piece("load", 1.2, 1.7), piece("far", LENGTH, LENGTH - GAP)),
    boundaries: {
      line: { conductivity: 3e6 },
      load: { resistance: 0.2, inductance: 0.5, series: true },
    },
    ports: [...spec.ports, { lumped: [{ group: "far" }], impedance: 0.8 }],
    frequencies: [0.02, 0.05, 0.1],
    phasors: { frequencies: [0.02] },
  };
}
