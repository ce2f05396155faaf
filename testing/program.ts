/** A plain interpreter of cell programs. `metrics` holds one cell's row of each table. */
export function interpret({ operations, outputs }, inputs, metrics, round = (value) => value) {
  const values = [];
  for (const op of operations) {
    const [a, b, c] = op.operands?.map((operand) => values[operand]) ?? [];
    const leaves = {
      input: inputs[op.index],
      metric: metrics[op.metric]?.[op.index],
      constant: op.value,
    };
    const results = { add: a + b, sub: a - b, mul: a * b, madd: a * b + c, nmadd: c - a * b };
    values.push(round(op.operands ? results[op.kind] : leaves[op.kind]));
  }
  return outputs.map((value) => values[value]);
}
