/** What the environment says about having been started by an MPI launcher. */
export interface Launcher {
  readonly rank: number;
  /** Undefined where the launcher does not say. */
  readonly size: number | undefined;
  /** The kind of library that it most likely goes with. */
  readonly family: 'openmpi' | 'mpich';
  /** It is that library's own launcher, and not a batch system's, which serves any. */
  readonly isOwn: boolean;
}

const announcements = [
  ['OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE', 'openmpi'],
  ['PMI_RANK', 'PMI_SIZE', 'mpich'],
  ['MV2_COMM_WORLD_RANK', 'MV2_COMM_WORLD_SIZE', 'mpich'],
  ['PMIX_RANK', 'SLURM_STEP_NUM_TASKS', 'openmpi'],
  ['PALS_RANKID', 'PMI_SIZE', 'mpich'],
] as const;

/** Slurm's number for the step that is `salloc`'s shell. */
const interactiveStep = '4294967290';

/**
 * Undefined for a process that runs by itself. The shell of `srun --pty` is a task of a step too, and passes all its
 * variables on, even to the tasks of another `srun`. `isDetachedTask` tells those apart, which have no terminal.
 */
export function findLauncher(
  environment: Readonly<Record<string, string | undefined>>,
  isDetachedTask: () => boolean = () => false,
): Launcher | undefined {
  const found = announcements.find(([rank]) => environment[rank] !== undefined);
  // A batch script has Slurm's rank too, but only the tasks of a step have the step's size.
  const [rankName, sizeName, family] = found ?? ['SLURM_PROCID', 'SLURM_STEP_NUM_TASKS', 'mpich'];
  if (!found && environment[sizeName] === undefined) return undefined;
  const [rank, size] = [
    Number(environment[rankName] ?? 0),
    environment[sizeName] === undefined ? undefined : Number(environment[sizeName]),
  ];
  const isOwn = ['OMPI_COMM_WORLD_RANK', 'MPI_LOCALRANKID'].some((name) => environment[name] !== undefined);
  const isShell =
    environment.SLURM_STEP_ID === interactiveStep ||
    (environment.SLURM_PTY_PORT !== undefined && rank === 0 && !isDetachedTask());
  return size === 1 || (isShell && !isOwn) ? undefined : { rank, size, family, isOwn };
}
