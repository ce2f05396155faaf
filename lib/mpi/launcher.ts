/** What `mpirun` or `srun` has told this process, before MPI itself can be asked. */
import { environmentVariable } from "../base/machine.ts";

export type Family = "Open MPI" | "MPICH";

export interface Launch {
  /** The library that can talk to the launcher, if that is known. */
  family?: Family;
  rank: number;
  /** The number of processes, if it is stated. */
  size?: number;
}

/** In this order, since `mpirun` inside a Slurm job leaves Slurm's variables as they were. */
const LAUNCHERS: readonly { family?: Family; rank: string; size: string }[] = [
  { family: "Open MPI", rank: "OMPI_COMM_WORLD_RANK", size: "OMPI_COMM_WORLD_SIZE" },
  // Hydra, and srun --mpi=pmi2.
  { family: "MPICH", rank: "PMI_RANK", size: "PMI_SIZE" },
  // srun --mpi=pmix.
  { family: "Open MPI", rank: "PMIX_RANK", size: "SLURM_STEP_NUM_TASKS" },
  { rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS" },
];

export function describeLaunch(read = environmentVariable): Launch {
  const launcher = LAUNCHERS.find(({ rank }) => read(rank) !== undefined);
  if (!launcher) return { rank: 0 };
  const size = Number(read(launcher.size)) || undefined;
  return { family: launcher.family, rank: Number(read(launcher.rank)), size };
}
