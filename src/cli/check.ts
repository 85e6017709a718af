/** `alfven check`. */

import { cellsAcross } from '../amr/domain.ts';
import { cosmicSchema } from '../cosmic/parameters.ts';
import { readSnapshot } from '../formats/dat.ts';
import { withReader } from '../formats/files.ts';
import { disk } from '../host/disk.ts';
import { usableMemory } from '../host/limits.ts';
import { checkedPlan, parseAll, type RunOptions, readParameterFiles, readRequest } from '../host/request.ts';
import { productOf } from '../maths/vector.ts';
import { Settings } from '../parameters/settings.ts';
import { checkSnapshot } from '../simulation/beginning.ts';
import { fullSchema } from '../simulation/parameters/schema.ts';
import { blockBytes, gibibytes, type Plan, rootBlocks } from '../simulation/setup/plan.ts';
import { resolvedText } from '../simulation/setup/resolved.ts';
import { layer } from '../simulation/setup/setup.ts';
import { baseBytes, checkRoom } from '../simulation/setup/soundness.ts';
import { notice, say } from './terminal.ts';

export function headline({ problem, domain, method }: Plan): string {
  const cells = domain.axes.map((axis) => axis.cells).join(' × ');
  const levels = `${domain.levels} level${domain.levels > 1 ? 's' : ''}`;
  const schemes = method.schemes.map(({ name, limiter }) => `${name} with ${limiter}`).join(' and ');
  return `${problem.physics}, ${domain.system} ${cells} cells, ${levels}, ${schemes}, ${method.integrator}`;
}

/** Syntax, names and values alone, for any physics. */
export function checkParameters(paths: readonly string[], json: boolean): void {
  const settings = new Settings({ ...fullSchema, ...cosmicSchema });
  const notices: string[] = [];
  layer(settings, parseAll(readParameterFiles(paths)), (text) => notices.push(text));
  notices.push(...settings.notBuilt(), ...settings.withoutEffect());
  notices.forEach(notice);
  if (json) console.log(JSON.stringify({ valid: true, notices }));
  else say(`${paths.join(', ')}: names and values are sound.`);
}

export async function check(options: RunOptions, json: boolean): Promise<void> {
  const plan = await checkedPlan(await readRequest(options), notice);
  const { domain, layout, parameters } = plan;
  const source = parameters.restart_from_file;
  if (source !== 'undefined')
    checkSnapshot(
      plan,
      disk,
      source,
      withReader(disk, source, (reader) => readSnapshot(reader, source)),
      'restart',
      notice,
    );
  checkRoom(plan, 1, usableMemory());
  const bytesPerCell = Math.ceil(blockBytes(plan) / productOf(layout.cells));
  const memory = {
    bytesPerCell,
    baseBytes: baseBytes(plan, 1),
    fullyRefinedBytes: bytesPerCell * productOf(domain.axes.map((axis) => cellsAcross(axis, domain.levels))),
  };
  if (json) {
    const variables = plan.model.equations.conservedNames;
    console.log(
      JSON.stringify({
        valid: true,
        physics: plan.problem.physics,
        geometry: plan.geometry,
        variables,
        blocks: rootBlocks(plan),
        memory,
      }),
    );
    return;
  }
  const refined = domain.levels > 1 ? `, and ${gibibytes(memory.fullyRefinedBytes)} if all of it refines` : '';
  console.log(`${resolvedText(plan)}! ${headline(plan)}`);
  console.log(
    `! Memory: ${bytesPerCell} bytes a cell; ${gibibytes(memory.baseBytes)} for the ${rootBlocks(plan)} blocks of level 1${refined}.`,
  );
}
