import { assert, assertEquals } from "@std/assert";
import { z } from "zod";
import { scratchFolder } from "../../../../testing/command.ts";
import { watchingAll } from "../../../physics/phasors/field_sums.ts";
import { RingingFit } from "../../../physics/phasors/ringing_fit.ts";
import { readCheckpoint } from "./checkpoint.ts";
import { resumptionOf, Store } from "./store.ts";

const HEADING = { case: {}, mesh: "", curves: "none", backend: "cpu", precision: "f64", step: 1 };
const TARGET = { tone: { frequency: 0.1, decay: 0 }, others: [] };

function sumsOf(...values) {
  const sums = new RingingFit(watchingAll(1), { first: 0, end: 20, stride: 1 }, [TARGET]);
  sums.restore(Float64Array.from(values));
  return sums;
}

Deno.test("a store gives back what a checkpoint has by name, and says what that lacks", async () => {
  await using scratch = await scratchFolder();
  const folder = scratch.path();
  const first = new Store({ space: {} }, HEADING, folder);
  const counts = first.value("counts", z.array(z.number()), []);
  const table = await first.table("rows", ["t", "x"]);
  first.sums(null, sumsOf(1, 2));
  first.sums("named", sumsOf(3, 4));
  {
    using _files = await first.open({});
    counts.push(7);
    table.append("0.5,6\n");
    await first.save(5);
  }

  const checkpoint = await readCheckpoint(scratch.path("checkpoint.bin"));
  const second = new Store({ space: {} }, HEADING, folder, await resumptionOf(checkpoint, folder));
  const [named, unnamed, rows] = [sumsOf(), sumsOf(), []];
  assert(!second.sums("new", sumsOf()) && second.sums("named", named));
  assert(second.sums(null, unnamed) && !second.sums(null, sumsOf()));
  assertEquals([...unnamed.pack()[0], ...named.pack()[0]], [1, 2, 3, 4]);
  await second.table("rows", ["t", "x"], (row) => rows.push(row));
  assertEquals([rows, second.value("counts", z.array(z.number()), [])], [[[0.5, 6]], [7]]);
  assertEquals(await second.log("new"), undefined);

  await scratch.write("rows.csv", "t,x\n0.5,9\n");
  assertEquals(await resumptionOf(checkpoint, folder), undefined);
});
