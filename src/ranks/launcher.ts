/** What the environment says about having been started by an MPI launcher. */
export interface Launcher {
  readonly rank: number;
  /** Undefined where the launcher does not say. */
  readonly size: number | undefined;
  /** The kind of library that it most likely goes with. */
  readonly family: 'openmpi' | 'mpich';
}

const announcements = [
  ['OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE', 'openmpi'],
  ['PMI_RANK', 'PMI_SIZE', 'mpich'],
  ['MV2_COMM_WORLD_RANK', 'MV2_COMM_WORLD_SIZE', 'mpich'],
  ['PMIX_RANK', 'SLURM_STEP_NUM_TASKS', 'openmpi'],
  ['PALS_RANKID', 'PMI_SIZE', 'mpich'],
] as const;

/** Undefined for a process that runs by itself. */
export function findLauncher(environment: Readonly<Record<string, string | undefined>>): Launcher | undefined {
  const found = announcements.find(([rank]) => environment[rank] !== undefined);
  // A batch script has Slurm's rank too, but only the tasks of a step have the step's size.
  const [rank, size, family] = found ?? ['SLURM_PROCID', 'SLURM_STEP_NUM_TASKS', 'mpich'];
  if (!found && environment[size] === undefined) return undefined;
  const count = environment[size] === undefined ? undefined : Number(environment[size]);
  return count === 1 ? undefined : { rank: Number(environment[rank] ?? 0), size: count, family };
}
