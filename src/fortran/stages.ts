/** The hooks that go before and after each block of a stage. */
import type { Register, Slot } from '../amr/layout.ts';
import type { Stage, StageAction } from '../engine/block-hooks.ts';
import type { BlockKernel, KernelContext } from '../engine/kernel-context.ts';
import { range, sum, type Vector } from '../maths/vector.ts';
import type { FortranBlocks } from './blocks.ts';
import { coefficientBits } from './printed/hook-calls.ts';
import { tasks } from './protocol.ts';
import { radiationFields, type SetUp } from './results.ts';
import { StagedExtras } from './staged-extras.ts';

/** The bits of those coefficients that are wanted. */
const bitsOf = (wanted: Partial<Record<keyof typeof coefficientBits, unknown>>): number =>
  sum(Object.entries(coefficientBits).map(([name, bit]) => (Reflect.get(wanted, name) ? 1 << bit : 0)));

/** Steps between trials of a `usr_set_wLR` that seems to be for physical boundaries, on the other blocks. */
const trialInterval = 64;
const noAxes: Vector = [];

/** Among the first `count` stages. */
const explicitStages = ({ method }: KernelContext['plan'], count?: number): number =>
  method.stages.slice(0, count).filter(({ stiff }) => !stiff).length;

export class StageHooks {
  /** The bits of the coefficients that the set-up gives. */
  readonly coefficients: number;
  private readonly setUp: SetUp;
  private readonly context: KernelContext;
  private readonly blocks: FortranBlocks;
  private readonly extras: StagedExtras | undefined;
  /** A table of one block, followed by the next. */
  private readonly single: number;
  private readonly asksForBoundaries: boolean;
  private readonly countsStages: boolean;
  private action!: StageAction;
  private it = 0;

  constructor(setUp: SetUp, context: KernelContext, blocks: FortranBlocks) {
    const { extras, earlier } = setUp.fields;
    [this.setUp, this.context, this.blocks] = [setUp, context, blocks];
    this.single = context.heap.allocate(2);
    this.asksForBoundaries = setUp.fortran.mentions('is_physical_boundary');
    this.countsStages = setUp.fortran.mentions('istep');
    setUp.fortran.write('nstep', explicitStages(context.plan));
    this.coefficients = bitsOf({ ...setUp.fields, radiation: radiationFields.some((name) => setUp.fields[name]) });
    this.extras = extras && earlier && new StagedExtras(context, extras, earlier);
  }

  begin(action: StageAction, it: number): void {
    this.action = action;
    this.it = it;
  }

  around(kernel: BlockKernel, stage?: Stage): BlockKernel {
    const { context, blocks, single } = this;
    const { plan, layout, heap } = context;
    const { hooks } = this.setUp;
    const hasSource = hooks.has('usr_source') && plan.parameters.source_split_usr === (stage === undefined);
    const [hasFaces, hasEdges] = [hooks.has('usr_set_wLR'), hooks.has('usr_set_electric_field') && layout.isStaggered];
    const [gravity, drag] = ['grav_split', 'dust_source_split'].map((key) => Reflect.get(plan.parameters, key));
    const needed = stage ? ~bitsOf({ drag }) : bitsOf({ gravity, drag, radiation: true, adiabat: true });
    const coefficients = this.coefficients & needed;
    if (!hasSource && coefficients === 0 && !(stage && (hasFaces || hasEdges))) return kernel;
    const predicts = stage && plan.method.stages[stage.number].predictor && !layout.isStaggered;
    const rests = range(plan.domain.levels + 1).map((level) =>
      plan.method.schemes.some(
        ({ levels, isInert, predictor }) => levels.includes(level) && (isInert || (predicts && predictor === 'nul')),
      ),
    );
    if (heap.device) heap.device.needsHostKernels = true;
    return (table, output) => {
      const { input, tau, time, endTime } = this.action;
      // AMRVAC gives the time of the state that is added to; to a split source, that which the fluxes have reached.
      const [qt, qtC] = stage ? [endTime - tau, time] : [endTime, endTime];
      if (stage && this.countsStages) this.setUp.fortran.write('istep', explicitStages(plan, stage.number + 1));
      const qdt = stage ? (tau * stage.axes.length) / layout.axes.length : tau;
      blocks.each(table, (slot, next) => {
        if (hasSource) this.extras?.rewind(slot, this.it, this.action);
        blocks.run(tasks.before_stage, slot, input, coefficients);
        if (hasSource && stage) this.extras?.combine(slot, stage);
        const changedAxes = stage && hasFaces ? this.changeFaces(slot, input, stage, qt) : noAxes;
        const { ints } = heap;
        ints[2 * single] = 1;
        ints[2 * single + 1] = slot;
        ints[2 * single + 2] = next;
        kernel(single, output);
        this.clearFaces(changedAxes);
        if (stage && hasEdges) blocks.run(tasks.electric_field, slot, input, 0, qt, tau);
        if (hasSource && !(stage && rests[blocks.levelOf(slot)]))
          blocks.run(tasks.source, slot, output, 0, qt, qdt, qtC);
      });
    };
  }

  /** Returns the axes along which the hook has changed any state. */
  private changeFaces(slot: Slot, input: Register, { axes }: Stage, qt: number): Vector {
    const { fortran } = this.setUp;
    const seemsIdle = this.blocks.boundariesOf(slot) === 0 && this.asksForBoundaries;
    if (seemsIdle && this.it % trialInterval !== 0) return noAxes;
    const swept = this.context.layout.isStaggered ? this.context.layout.axes : axes;
    const changed = swept.filter((axis) => this.blocks.run(tasks.face_states, slot, input, axis + 1, qt) === 1);
    if (changed.length > 0 && seemsIdle)
      throw fortran.error(
        'usr_set_wLR changes faces far from any boundary. That is not built for a set-up that uses is_physical_boundary.',
      );
    return changed;
  }

  clearFaces(axes: Vector): void {
    const { heap, layout, variables } = this.context;
    for (const axis of axes) {
      const size = 2 * variables * layout.arraySize;
      const first = this.setUp.results.scratch.sides - layout.origin + axis * size;
      heap.reals.fill(NaN, first, first + size);
    }
  }
}
