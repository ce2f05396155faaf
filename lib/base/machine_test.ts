import { assertEquals, assertGreater } from "@std/assert";
import process from "node:process";
import { freeDiskBytes, memoryLimit } from "./machine.ts";

/** The limit as it is in such a job and container. */
function limitWith(variables, container = 0) {
  const { get } = Deno.env;
  const { constrainedMemory } = process;
  Deno.env.get = (name) => variables[name];
  process.constrainedMemory = () => container;
  try {
    return memoryLimit();
  } finally {
    Deno.env.get = get;
    process.constrainedMemory = constrainedMemory;
  }
}

Deno.test("the memory is the least of the machine's, the container's and Slurm's", () => {
  const installed = Deno.systemMemoryInfo().total;
  const MiB = 1048576;
  assertEquals(limitWith({}).bytes, installed);
  assertEquals(limitWith({ SLURM_MEM_PER_NODE: "0" }, 2 ** 63).bytes, installed);
  assertEquals(limitWith({ SLURM_MEM_PER_NODE: "300" }, 400 * MiB).bytes, 300 * MiB);
  assertEquals(limitWith({ SLURM_MEM_PER_NODE: "300" }, 200 * MiB).bytes, 200 * MiB);
  assertEquals(limitWith({ SLURM_MEM_PER_CPU: "50", SLURM_CPUS_ON_NODE: "4" }).bytes, 200 * MiB);
});

Deno.test("a folder that does not exist yet has the free space of the disk above it", () => {
  assertGreater(freeDiskBytes("no/such/folder"), 0);
});
