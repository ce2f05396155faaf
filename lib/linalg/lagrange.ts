/** What the value at each node adds to Lagrange's polynomial through all of them, at `x`. */
export function lagrangeWeights(nodes: readonly number[], x: number): number[] {
  return nodes.map((node, k) =>
    nodes.reduce(
      (product, other, j) => j === k ? product : product * (x - other) / (node - other),
      1,
    )
  );
}
