/** `alfven flow`. */

import { hostname } from 'node:os';
import { resolve } from 'node:path';
import type { FlowCase } from '../flow/case.ts';
import { checkChannel, flowCaseOf } from '../flow/case.ts';
import type { FlowOutcome } from '../flow/job.ts';
import { channelMesh } from '../flow/mesh/channel.ts';
import type { FlowValues } from '../flow/parameters.ts';
import { flowSchema, isWall } from '../flow/parameters.ts';
import type { FlowSummary } from '../flow/report.ts';
import { ordersLabel } from '../flow/report.ts';
import { cellCount } from '../formats/cell-mesh.ts';
import type { FlowNews, FlowOrders } from '../host/flow-rank.ts';
import { runFlowRank } from '../host/flow-rank.ts';
import { coresWithRoom } from '../host/limits.ts';
import { claimName } from '../host/lock.ts';
import { readMesh } from '../host/meshes.ts';
import { pngPart, render } from '../host/png.ts';
import { problemUrl } from '../host/problem-loader.ts';
import { defaultProblem, pathBeside } from '../host/request.ts';
import { mostThreads } from '../host/simulate.ts';
import { onRankThreads } from '../host/threads.ts';
import type { Notify } from '../parameters/errors.ts';
import { InputError } from '../parameters/errors.ts';
import type { Settings } from '../parameters/settings.ts';
import { meshFigure } from '../plot/cells.ts';
import type { Bitmap } from '../plot/colours.ts';
import { numberLabel } from '../plot/figure.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { gatherValues } from '../ranks/ranks.ts';
import type { JobFlags } from './job.ts';
import { Results, readJob } from './job.ts';
import { onProcesses } from './processes.ts';
import { notice, say } from './terminal.ts';

export type FlowFlags = JobFlags & {
  readonly problem?: string;
  readonly resume?: boolean;
  readonly mpiLibrary?: string;
};

/** A thread pays for itself from about this many cells. */
const cellsPerThread = 3000;

/** A mesh's edges leave little for a stronger compression to find. */
const pngOf = (bitmap: Bitmap): Buffer => pngPart(bitmap, 0, 1, { level: 1 });

function caseOf(settings: Settings, notify: Notify): FlowCase {
  const values = settings.values<FlowValues>();
  if (values.mesh === '') {
    checkChannel(settings);
    return flowCaseOf(settings, channelMesh(values), 'the channel', notify);
  }
  const file = pathBeside(values.mesh, settings.originOf('mesh')?.file ?? '.');

  const { dimensions, nodes, slots, cells, boundaries } = readMesh(file, values.mesh_size);
  const setup = flowCaseOf(settings, { dimensions, nodes, slots, cells, boundaries }, file, notify);
  return resolve(file) === resolve(values.base_filename + setup.meshEnding)
    ? { ...setup, meshEnding: '_result.msh' }
    : setup;
}

function conclusionOf({
  ending,
  iterations,
  time,
  residualOrders,
  limiterFrozen,
  moves,
  probes,
  cl,
  cd,
  cm,
}: FlowSummary): string[] {
  const after = `after ${iterations} iterations${moves > 0 ? ` and ${moves} moves of the mesh` : ''}`;
  const state = time > 0 ? `t = ${numberLabel(time)}` : `the residual ${ordersLabel(residualOrders)}`;
  const lead = { converged: 'Converged', time_max: 'Ended', it_max: 'Stopped by it_max', interrupted: 'Interrupted' }[
    ending
  ];
  return [
    `${lead} ${after}, with ${state}${limiterFrozen ? ' and the limiter frozen' : ''}.`,
    ...(cl === undefined || cd === undefined || cm === undefined
      ? []
      : [`On all walls: cl = ${numberLabel(cl, 5)}, cd = ${numberLabel(cd, 5)}, cm = ${numberLabel(cm, 5)}.`]),
    ...probes.map(
      ({ rho, p, mach }, k) =>
        `Probe ${k + 1}: rho = ${numberLabel(rho, 6)}, p = ${numberLabel(p, 6)}, Mach ${numberLabel(mach, 6)}.`,
    ),
  ];
}

async function prepared(
  flags: FlowFlags,
  notify = notice,
): Promise<Pick<FlowOrders, 'setup' | 'problem'> & { settings: Settings }> {
  const settings = readJob({ ...flags, mpi: false }, flowSchema, 'flow_list', 'wedge', notify);
  const setup = caseOf(settings, notify);
  if (flags.problem !== undefined && setup.values.initial !== 'problem')
    throw new InputError("--problem needs initial = 'problem'.");
  const file = setup.values.initial === 'problem' ? (flags.problem ?? defaultProblem(flags.input[0])) : undefined;
  return { settings, setup, problem: file === undefined ? undefined : { file, url: await problemUrl(file) } };
}

const workerUrl = new URL('../host/flow-worker.js', import.meta.url);

export async function checkFlow(flags: FlowFlags): Promise<Settings> {
  const { settings, setup, problem } = await prepared(flags);
  const orders = { setup, problem, backend: 'wasm', resume: false, sharing: 1, isRehearsal: true };
  if (problem)
    await onRankThreads(
      workerUrl,
      orders,
      1,
      () => undefined,
      () => false,
    );
  return settings;
}

export const flow = (flags: FlowFlags, isInterrupted: () => boolean): Promise<void> =>
  onProcesses(flags, (processes) => flowOn(processes, flags, isInterrupted));

async function flowOn(processes: Ranks, flags: FlowFlags, isInterrupted: () => boolean): Promise<void> {
  const [isFirst, isMpi] = [processes.rank === 0, processes.size > 1];
  if (isMpi && (flags.threads ?? 1) > 1)
    throw new InputError('--threads does not go with MPI: start one process for each core.');
  const { setup, problem } = await prepared(flags, isFirst ? notice : () => undefined);
  const [{ values }, cells] = [setup, cellCount(setup.mesh)];
  const threads = Math.max(
    1,
    Math.min(flags.threads ?? Math.min(coresWithRoom(), Math.floor(cells / cellsPerThread)), cells >> 3, mostThreads),
  );
  if (isMpi && processes.size > cells >> 3)
    throw new InputError(`${cells} cells are too few for ${processes.size} MPI ranks: each needs eight.`);
  const workers = isMpi ? `${processes.size} MPI ranks` : `${threads} thread${threads > 1 ? 's' : ''}`;
  if (isFirst && !flags.quiet) say(`${values.gas}, ${cells} cells in ${setup.mesh.dimensions}D, on ${workers}`);

  let shownAt = performance.now();
  const hear = (news: FlowNews): void => {
    if ('notice' in news) notice(news.notice);
    else if (!flags.quiet && performance.now() - shownAt > 5000) {
      shownAt = performance.now();
      say(news.progress);
    }
  };
  const sharing = isMpi ? gatherValues(processes, hostname()).filter((name) => name === hostname()).length : threads;
  const orders = { setup, problem, backend: flags.backend, resume: Boolean(flags.resume), sharing };
  const release = isFirst ? claimName(values.base_filename, notice) : undefined;
  const outcome = await (isMpi || threads === 1
    ? runFlowRank(orders, processes, hear, isInterrupted)
    : onRankThreads<FlowOutcome, FlowNews>(workerUrl, orders, threads, hear, isInterrupted)
  ).finally(release);
  if (!outcome || !isFirst) return;
  const { summary, toDraw } = outcome;
  if (summary.ending === 'it_max')
    notice(
      `it_max = ${values.it_max} came before ${values.steady ? 'the flow was steady' : 'time_max'}. To go on, raise it and add -resume.`,
    );
  if (summary.repairedCells > 0)
    notice(`${summary.repairedCells} cells had too little density or pressure, and were repaired.`);

  const walls = setup.kinds.some(isWall) ? ['_wall.csv'] : [];
  const output = new Results(values.base_filename, ['.vtu', setup.meshEnding, '_history.csv', ...walls]);
  if (toDraw) {
    const encode = (bitmap: Bitmap): string => `data:image/png;base64,${pngOf(bitmap).toString('base64')}`;
    const figure = meshFigure(toDraw, 'rho', { log: values.gas !== 'perfect', encode }, { outlines: cells < 30_000 });
    output.write('.png', pngOf(render(figure)));
  }
  output.conclude(flags, conclusionOf(summary), { ...summary, peakMemoryBytes: 1024 * process.resourceUsage().maxRSS });
}
