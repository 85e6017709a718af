/** `alfven check`. */

import { cellsAcross } from '../amr/domain.ts';
import { cosmicSchema } from '../cosmic/parameters.ts';
import { blockBytes, type Plan, rootBlocks } from '../engine/setup/plan.ts';
import { readSnapshot } from '../formats/dat.ts';
import { withReader } from '../formats/files.ts';
import { gibibytes } from '../formats/numbers.ts';
import { disk } from '../host/disk.ts';
import { usableMemory } from '../host/limits.ts';
import { checkWritable } from '../host/lock.ts';
import { rehearse } from '../host/rank.ts';
import { checkedPlan, parseAll, type RunOptions, readParameterFiles, readRequest } from '../host/request.ts';
import { productOf } from '../maths/vector.ts';
import { faultless, withoutRepeats } from '../parameters/errors.ts';
import { Settings } from '../parameters/settings.ts';
import { rivalUnits } from '../physics/units/units.ts';
import { remnantSchema } from '../remnant/parameters.ts';
import { checkSnapshot } from '../simulation/beginning.ts';
import { fullSchema } from '../simulation/parameters/schema.ts';
import { resolvedText } from '../simulation/setup/resolved.ts';
import { layer, unbuiltGroups } from '../simulation/setup/setup.ts';
import { baseBytes, checkRoom } from '../simulation/setup/soundness.ts';
import { notice, say } from './terminal.ts';

const print = (text: string): unknown => process.stdout.write(`${text}\n`);

export function headline({ problem, domain, method }: Plan): string {
  const cells = domain.axes.map((axis) => axis.cells).join(' × ');
  const levels = `${domain.levels} level${domain.levels > 1 ? 's' : ''}`;
  const schemes = method.schemes.map(({ name, limiter }) => `${name} with ${limiter}`).join(' and ');
  return `${problem.physics}, ${domain.system} ${cells} cells, ${levels}, ${schemes}, ${method.integrator}`;
}

/** Syntax, names and values alone, for any physics. */
export function checkParameters(paths: readonly string[], json: boolean): void {
  const settings = new Settings({ ...fullSchema, ...cosmicSchema, remnant_list: remnantSchema.remnant_list });
  const notices: string[] = [];
  const files = parseAll(readParameterFiles(paths));
  faultless((faults) => layer(settings, files, (text) => notices.push(text), faults));
  const refusals = settings.notBuilt();
  const isBuilt =
    refusals.length === 0 && !files.some(({ groups }) => groups.some(({ name }) => unbuiltGroups.has(name)));
  notices.push(...refusals, ...settings.withoutEffect());
  notices.forEach(notice);
  const verdict = isBuilt
    ? 'names and values are sound. Whether they go together is checked only with a problem file.'
    : 'names and values are read, but ask for what is not built; alfven cannot run that.';
  if (json) print(JSON.stringify({ valid: true, built: isBuilt, notices }));
  else say(`${paths.join(', ')}: ${verdict}`);
}

export async function check(options: RunOptions, json: boolean): Promise<void> {
  const once = withoutRepeats(notice);
  const plan = await checkedPlan(await readRequest({ ...options, printsToStandardError: true }, once), once);
  const { domain, layout, parameters } = plan;
  const source = parameters.restart_from_file;
  checkWritable(parameters.base_filename);
  checkRoom(plan, 1, usableMemory());
  if (source !== 'undefined')
    checkSnapshot(
      plan,
      disk,
      source,
      withReader(disk, source, (reader) => readSnapshot(reader, source)),
      'restart',
      once,
    );
  const isTried = await rehearse(plan, once);
  if (!isTried) notice("The mesh is too large to try here: the problem file's initial state has not been checked.");
  const bytesPerCell = Math.ceil(blockBytes(plan) / productOf(layout.cells));
  const memory = {
    bytesPerCell,
    baseBytes: baseBytes(plan, 1),
    fullyRefinedBytes: bytesPerCell * productOf(domain.axes.map((axis) => cellsAcross(axis, domain.levels))),
  };
  const gpu = options.backend === 'gpu' ? await (await import('../host/gpu.ts')).tryGpu(plan, once) : undefined;
  if (json) {
    const variables = plan.model.equations.conservedNames;
    print(
      JSON.stringify({
        valid: true,
        physics: plan.problem.physics,
        geometry: plan.geometry,
        variables,
        blocks: rootBlocks(plan),
        units: Object.fromEntries(rivalUnits.flat().map((name) => [name, parameters[name]])),
        memory,
        gpu,
      }),
    );
    return;
  }
  const refined = domain.levels > 1 ? `, and ${gibibytes(memory.fullyRefinedBytes)} if all of it refines` : '';
  print(`${resolvedText(plan)}! ${headline(plan)}`);
  print(
    `! Memory: ${bytesPerCell} bytes a cell; ${gibibytes(memory.baseBytes)} for the ${rootBlocks(plan)} blocks of level 1${refined}.`,
  );
  if (!gpu) return;
  for (const { name, memoryBytes, isUsed } of gpu.devices)
    print(`! OpenCL device: ${name}, ${gibibytes(memoryBytes)}${isUsed ? '' : ', not used'}.`);
  print(`! Device memory: ${gpu.bytesPerCell} bytes a cell; ${gibibytes(gpu.baseBytes)} for level 1.`);
}
