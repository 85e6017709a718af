/** Finds the cell to blame when a run fails, and says what to try. */

import type { PhysicalBoundary } from '../amr/field.ts';
import type { Register } from '../amr/layout.ts';
import { faceBit, header } from '../amr/layout.ts';
import { hasBit, sweep } from '../amr/sweeps.ts';
import type { BlockCell } from '../engine/block-cell.ts';
import type { Engine } from '../engine/engine.ts';
import { isAcceptable, isFiniteState, signalSpeeds } from '../engine/numerics/state-check.ts';
import { reductions } from '../engine/setup/plan.ts';
import { hookName } from '../engine/setup/rules.ts';
import { short } from '../formats/numbers.ts';
import { interpret, loadInt } from '../kernel/language.ts';
import { sum } from '../maths/vector.ts';
import type { Cell } from '../physics/cell.ts';
import { gatherValues } from '../ranks/ranks.ts';

interface Suspect {
  readonly score: number;
  readonly place: string;
  readonly fault: string;
  readonly cause?: Cause;
}

/** What the failed cell, and the same cell before the step, suggest. */
type Cause = 'floor' | 'tiny heat' | 'inflow';

function causeOf({ plan, context, state }: Engine, cell: BlockCell): Cause | undefined {
  const { equations } = plan.model;
  const whole = equations.withBackground(cell.w, cell.background);
  const isTooSmall = equations.faultOf(cell)?.endsWith('negative') === false;
  if (isTooSmall && equations.variables.every(({ floor }, k) => !floor || whole[k] > 0)) return 'floor';
  const before = context.cell(cell.slot, state, cell.site);
  const fastest = (at: Cell): number => Math.max(...signalSpeeds(plan, at));
  const isInflow = ({ axis, side, special }: PhysicalBoundary): boolean => {
    const steps = side === 0 ? -1 - cell.site.index[axis] : plan.layout.cells[axis] - cell.site.index[axis];
    const isNear = Math.abs(steps) <= 3 && hasBit(loadInt(cell.slot, header.boundaries), faceBit(axis, side));
    return special !== undefined && isNear && fastest(before.next(axis, steps)) > 2 * fastest(before);
  };
  if (plan.boundaries.physical.some(isInflow)) return 'inflow';
  return equations.heat?.isTiny(before, equations.heat.pressure(before)) ? 'tiny heat' : undefined;
}

function faultOf({ plan }: Engine, cell: BlockCell): string {
  if (!isFiniteState(cell.w) && cell.w[0] !== 0)
    return `${plan.model.equations.causeOfNaN ?? ''} The state is NaN or infinite`.trim();
  return plan.model.equations.faultOf(cell) ?? 'The signal speed is NaN or infinite';
}

/** The cell with the highest score in the block whose reduction is highest. */
function worstCell(engine: Engine, register: number, reduction: number, score: (cell: BlockCell) => number): Suspect {
  const { mesh, context, plan } = engine;
  const { layout, heap } = mesh;
  const reduced = (slot: number): number => heap.reals[slot + layout.reductions + reduction];
  const block = mesh.own.blocks.find(({ slot }) => !(reduced(slot) < engine.check.maxima[reduction]));
  let worst: Suspect | undefined;
  if (block) {
    interpret(heap, () =>
      sweep(layout, layout.interior, (site) => {
        const cell = context.cell(block.slot, register, site);
        const value = Math.min(score(cell), Number.MAX_VALUE);
        if (worst && !(value > worst.score)) return;
        const { level, index } = block.node;
        const number = layout.axes.map((axis) => index[axis] * layout.cells[axis] + site.index[axis] + 1);
        const position = layout.axes.map((axis) => short(cell.metric.centre(axis)));
        const values = plan.model.equations.primitiveNames.map((name, k) => `${name} = ${short(cell.w[k])}`);
        const place = `cell (${number.join(', ')}) of level ${level}, at x = (${position.join(', ')}), where ${values.join(', ')}`;
        worst = { score: value, place, fault: faultOf(engine, cell), cause: causeOf(engine, cell) };
      }),
    );
  }
  return (
    gatherValues(mesh.ranks, worst).find((suspect) => suspect !== undefined) ?? {
      score: 0,
      place: 'some cell',
      fault: 'The state is not physical',
    }
  );
}

function courantRate({ plan }: Engine, cell: BlockCell): number {
  const rate = sum(signalSpeeds(plan, cell).map((speed, axis) => speed * cell.metric.inverseLength(axis)));
  return isAcceptable(plan, cell) && Number.isFinite(rate) ? rate : Infinity;
}

/** For a state whose check has failed. */
export function describeUnphysical(engine: Engine, register: number, when: string): string {
  const { fault, place } = worstCell(engine, register, reductions.courant, (cell) => courantRate(engine, cell));
  return `${fault} ${when}, in ${place}.`;
}

function adviceFor({ plan }: Engine, { cause }: Suspect, courant: number): string {
  const { parameters, model, method, problem } = plan;
  const step = parameters.dtpar > 0 ? 'dtpar' : 'courantpar';
  const ownCode = problem.source ? hookName(plan, 'source') : problem.boundary && hookName(plan, 'boundary');
  if (cause === 'floor')
    return "It is still positive. Try a lower limit; or fix_small_values = T with small_values_method = 'replace', which adds what is missing.";
  if (courant > 1.001)
    return `The step has a Courant number of ${Number(courant.toPrecision(3))}. Try a smaller ${step}, to bring that below 1.`;
  if (!model.equations.repaired || method.keepsPositive) {
    const tried = method.keepsPositive ? 'Neither first-order fluxes nor shorter steps helped. ' : '';
    return `${tried}Try ${ownCode ? `checking what ${ownCode} gives there` : `a smaller ${step}`}.`;
  }
  const reason = {
    inflow: 'The inflow there is faster than the time step allows for. ',
    'tiny heat': 'The heat there is so small a part of the energy that errors outweigh it. ',
  };
  const more = ownCode && !cause ? ` If that fails too, check what ${ownCode} gives there.` : '';
  return `${cause ? reason[cause] : ''}Try keep_positive = T in &methodlist.${more}`;
}

/** The same for the result of a step with the Courant number `courant`, with advice that fits the cause. */
export function describeFailedStep(engine: Engine, register: Register, when: string, courant: number): string {
  const suspect = worstCell(engine, register, reductions.courant, (cell) => courantRate(engine, cell));
  return `${suspect.fault} ${when}, in ${suspect.place}. ${adviceFor(engine, suspect, courant)}`;
}

/** Repairs that change the mass or the energy by more than this share draw a warning. */
const smallRepair = 1e-3;

/** All ranks call this together. */
export function repairWarning({ plan, solution, sampler, mesh, state }: Engine, time: number): string | undefined {
  const { mass, energy } =
    plan.method.repair || plan.method.keepsPositive ? solution.tally.overAll(mesh.ranks) : solution.tally.own;
  if (mass === 0 && energy === 0) return undefined;
  const { values, volume } = sampler.means(state);
  const shares = {
    mass: mass / (values[0] * volume),
    energy: energy / (values[plan.model.equations.heat?.energy ?? 0] * volume),
  };
  const large = Object.entries(shares).filter(([, share]) => Math.abs(share) > smallRepair);
  if (large.length === 0) return undefined;
  const changes = large.map(
    ([name, share]) =>
      `${share > 0 ? 'added' : 'removed'} ${Number(Math.abs(100 * share).toPrecision(2))}% of the ${name}`,
  );
  const advice = plan.method.keepsPositive ? 'A finer mesh loses less.' : 'keep_positive = T conserves far better.';
  return `By t = ${short(time)}, repairs have ${changes.join(' and ')} that the domain now holds. That is not small, and may spoil the result. ${advice}`;
}

/** `reduction` is the place of the one that limits the step. */
export function describeShortStep(engine: Engine, reduction: number): string {
  const limit = engine.plan.model.limits[reduction - reductions.limits];
  const { place } = worstCell(
    engine,
    engine.state,
    reduction,
    (cell) => limit?.rate?.(cell) ?? courantRate(engine, cell),
  );
  return `It is limited by ${limit?.name ?? 'the Courant condition'} in ${place}.`;
}
