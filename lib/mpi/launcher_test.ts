import { assertEquals } from "@std/assert";
import { describeLaunch } from "./launcher.ts";

const launchOf = (variables) => describeLaunch((name) => variables[name]);
const STEP = { SLURM_PROCID: "5", SLURM_STEP_NUM_TASKS: "8" };

Deno.test("the launcher tells which library can talk to it", () => {
  assertEquals(launchOf({}), { rank: 0 });
  assertEquals(launchOf({ ...STEP, PMIX_RANK: "5" }), { family: "Open MPI", rank: 5, size: 8 });
  assertEquals(launchOf({ ...STEP, PMI_RANK: "5", PMI_SIZE: "8" }), {
    family: "MPICH",
    rank: 5,
    size: 8,
  });
  assertEquals(launchOf(STEP), { family: undefined, rank: 5, size: 8 });
});

Deno.test("mpirun inside a Slurm job counts its own processes", () => {
  const own = { OMPI_COMM_WORLD_RANK: "2", OMPI_COMM_WORLD_SIZE: "3", PMIX_RANK: "2" };
  assertEquals(launchOf({ ...STEP, ...own }), { family: "Open MPI", rank: 2, size: 3 });
});
