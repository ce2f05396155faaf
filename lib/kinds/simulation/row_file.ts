/** The columns below the header of a CSV file of numbers, which has at most `rows` rows. */
export async function readColumns(
  path: string,
  { header, width, rows }: { header: string; width: number; rows: number },
): Promise<Float64Array[]> {
  const columns = Array.from({ length: width }, () => new Float64Array(rows));
  const file = await Deno.open(path);
  await file.seek(new TextEncoder().encode(header).length, Deno.SeekMode.Start);
  let row = 0;
  let rest = "";
  for await (const text of file.readable.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop()!;
    for (const line of lines) {
      for (const [k, cell] of line.split(",").entries()) columns[k][row] = Number(cell);
      row++;
    }
  }
  return columns.map((column) => column.subarray(0, row));
}
