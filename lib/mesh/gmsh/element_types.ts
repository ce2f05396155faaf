export type Shape = "point" | "line" | "triangle" | "quadrangle" | "tetrahedron";

export interface ElementType {
  shape: Shape;
  order: number;
  nodes: number;
}

interface Family {
  shape: Shape;
  /** Gmsh's type numbers from order 1 up. */
  complete: number[];
  /** Those with nodes on corners and edges only, from order 1 up. */
  incomplete: number[];
  corners: number;
  edges: number;
  completeNodes(order: number): number;
}

const FAMILIES: Family[] = [
  { shape: "point", complete: [15], incomplete: [], corners: 1, edges: 0, completeNodes: () => 1 },
  {
    shape: "line",
    complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
    incomplete: [],
    corners: 2,
    edges: 1,
    completeNodes: (p) => p + 1,
  },
  {
    shape: "triangle",
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
    corners: 3,
    edges: 3,
    completeNodes: (p) => (p + 1) * (p + 2) / 2,
  },
  {
    shape: "quadrangle",
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
    corners: 4,
    edges: 4,
    completeNodes: (p) => (p + 1) ** 2,
  },
  {
    shape: "tetrahedron",
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
    corners: 4,
    edges: 6,
    completeNodes: (p) => (p + 1) * (p + 2) * (p + 3) / 6,
  },
];

/** The types that can be read or passed over, by Gmsh's number. */
export const ELEMENT_TYPES = new Map<number, ElementType>();
for (const { shape, complete, incomplete, corners, edges, completeNodes } of FAMILIES) {
  complete.forEach((type, i) =>
    ELEMENT_TYPES.set(type, { shape, order: i + 1, nodes: completeNodes(i + 1) })
  );
  incomplete.forEach((type, i) =>
    ELEMENT_TYPES.set(type, { shape, order: i + 1, nodes: corners + edges * i })
  );
}

/** The corners of a tetrahedron's edges, in the order in which Gmsh lists their nodes. */
export const GMSH_EDGES = [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]] as const;

/** The plural name of a solid that is not a tetrahedron. */
export function otherSolids(type: number): string | undefined {
  const within = (low: number, high: number) => type >= low && type <= high;
  if ([5, 12, 17].includes(type) || within(92, 105)) return "hexahedra";
  if ([6, 13, 18, 90, 91].includes(type) || within(106, 117)) return "prisms";
  if ([7, 14, 19].includes(type) || within(118, 131)) return "pyramids";
}
