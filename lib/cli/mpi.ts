/** Runs a command as one of the processes that `mpirun` or `srun` has started. */
import { InputError, RunError } from "../base/errors.ts";
import { isLeader, joinWorld } from "../base/team.ts";
import { describeLaunch } from "../mpi/launcher.ts";
import { MpiTeam } from "../mpi/mpi_team.ts";
import { sleep } from "../mpi/requests.ts";
import { TooFewProcesses } from "../solver/memory_check.ts";
import { MPI_FLAG } from "./mpi_flag.ts";

/** Time for the launcher to end this process, if the first has met the same fault and named it. */
const SILENCE_MILLISECONDS = 5000;

function quoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** Adds the line that would run it to the refusal of a mesh that needs more processes. */
export function withMpiLine(error: unknown, args: readonly string[]): unknown {
  if (!(error instanceof InputError && error.cause instanceof TooFewProcesses)) return error;
  const flag = `--${MPI_FLAG.name}`;
  const words = [...args.filter((argument) => argument !== flag).map(quoted), flag];
  return new InputError(
    `${error.message} Or spread it over more processes, on enough machines for that memory:\n` +
      `  mpirun -n ${error.cause.processes} tetwave ${words.join(" ")}`,
  );
}

function describeFailure(error: unknown) {
  const isInput = error instanceof InputError;
  if (isInput || error instanceof RunError) return { message: error.message, isInput };
  const detail = error instanceof Error ? error.stack : error;
  return { message: `tetwave has a fault. Please report it.\n${detail}`, isInput };
}

/**
 * Only the leader speaks, and only its status counts. `explain` prints a failure and gives the
 * status for it.
 */
export async function runInTeam(
  command: () => Promise<number>,
  explain: (error: unknown) => number,
): Promise<number> {
  const launch = describeLaunch();
  let team: MpiTeam;
  try {
    team = MpiTeam.open(launch);
  } catch (error) {
    if (launch.rank > 0) sleep(SILENCE_MILLISECONDS);
    return explain(error);
  }
  joinWorld(team);
  const { endings } = team;
  if (!isLeader(team)) {
    console.log = () => {};
    endings.report(await command().then(() => undefined, describeFailure));
    return 0;
  }
  const status = await command().then((own) => {
    endings.awaitOthers();
    return own;
  }).catch((error) => explain(endings.causeOf(error)));
  endings.close(status);
  return status;
}
