import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { scratchFolder } from "../../../../testing/command.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { packState, unpackState } from "./packed_state.ts";

/** A space whose cells meet the slots in this order, twice. The first that they meet is fixed. */
function spaceOf(order) {
  const fixed = new Uint8Array(order.length);
  fixed[order[0]] = 1;
  return { size: order.length, unknowns: order.length - 1, fixed, slots: [...order, ...order] };
}

/** The state whose unknowns have these values, in the order in which the cells meet them. */
function stateOn(order, [u, v, ...memory]) {
  const placed = (values) => {
    const vector = new Float64Array(order.length);
    values.forEach((value, i) => vector[order[i + 1]] = value);
    return vector;
  };
  return { u: placed(u), v: placed(v), memory: memory.map(placed), unit: 2 ** -70 };
}

Deno.test("a packed state opens under any other numbering, and zeros in its memory take a bit", () => {
  const slots = Array.from({ length: 20 }, (_, i) => i);
  const order = fc.shuffledSubarray(slots, { minLength: 20 });
  const value = fc.oneof(fc.constant(0), fc.double({ noNaN: true }).map((x) => x + 0));
  const vectors = fc.array(fc.array(value, { minLength: 19, maxLength: 19 }), { minLength: 2 });
  const property = fc.property(order, order, vectors, (written, read, values) => {
    const packed = packState(spaceOf(written), stateOn(written, values));
    const bytes = Uint8Array.from([...packed.bytes.pieces].flatMap((piece) => [...piece]));
    assertEquals(bytes.length, packed.bytes.length);
    assertEquals(unpackState(spaceOf(read), { ...packed, bytes }), stateOn(read, values));
    const memory = values.slice(2);
    const entries = memory.flat().filter((x) => x !== 0).length;
    assertEquals(packed.bytes.length, 16 * 19 + 3 * memory.length + 8 * entries);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

Deno.test("a checkpoint keeps a state's memory and unit, and leaves out what the state does", async () => {
  await using scratch = await scratchFolder();
  const fixture = new URL("../../../../testdata/checkpoint_1/case/checkpoint.bin", import.meta.url);
  const { header } = await readCheckpoint(fixture);
  const order = [2, 0, 3, 1];
  const whole = stateOn(order, [[1, 2, 3], [4, 5, 6], [0, 7, 0], [0, 0, 0]]);
  for (const state of [whole, { u: whole.u, v: whole.v }]) {
    const path = scratch.path("checkpoint.bin");
    await writeCheckpoint(path, { header, state: packState(spaceOf(order), state) });
    const read = await readCheckpoint(path);
    assertEquals([read.header, unpackState(spaceOf(order), read.state)], [header, state]);
  }
});
