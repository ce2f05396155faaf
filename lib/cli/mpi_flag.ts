/** Apart from `mpi.ts`, so that a command in one process does not load the MPI binding. */
import type { Flag } from "./verb.ts";

export const MPI_FLAG: Flag = {
  name: "mpi",
  help: "Spread each mesh over the processes that mpirun or srun starts.",
};
