/** What needs no MPI. Real jobs run in testing/mpi_jobs.ts. */
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { packagePath } from "../base/package_files.ts";

Deno.test("a missing library is named, with what to install", async () => {
  Deno.env.set("TETWAVE_MPI_LIBRARY", "libmissing.so");
  try {
    const { status, stderr } = await tetwave("run", packagePath("testdata/mpi/post.json"), "--mpi");
    assertMatch(
      stderr,
      /could not load libmissing\.so \(.*libmissing\.so.+\).*apt install openmpi-bin.*apt install mpich/,
    );
    assertEquals(status, 2);
  } finally {
    Deno.env.delete("TETWAVE_MPI_LIBRARY");
  }
});

Deno.test("the refusal of 5 million tetrahedra gives the line that runs them", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a b.json", {
    kind: "simulation",
    mesh: { box: [2, 2, 2], cells: 95 },
    sources: [{ dipole: [1, 1, 1], direction: [1, 2, 3], pulse: { frequency: 1, bandwidth: 2 } }],
    time: { end: 5 },
  });
  const { status, stderr } = await tetwave("run", path, "--threads", "1");
  assertStringIncludes(stderr, `\n  mpirun -n 3 tetwave run '${path}' --threads 1 --mpi\n`);
  assertEquals(status, 2);
});
