'use kernel';
/** Ghost cells beyond the sides of the domain. */
import { loadInt, when } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { range, sum, type Vector } from '../maths/vector.ts';
import type { Cell, Side } from '../physics/cell.ts';
import { BlockCell, centredField, type Meaning, perArea, withField } from './cells.ts';
import { type Box, faceBit, header, type Layout, withRange } from './layout.ts';
import { eachBlock, hasBit, sweep } from './sweeps.ts';

export type WallRule = 'cont' | 'symm' | 'asymm' | 'noinflow' | 'special';

/** A ghost cell in layer 1, 2, … beyond a wall. */
export interface Ghost {
  readonly cell: Cell;
  readonly layer: number;
}

export interface Wall {
  readonly axis: number;
  readonly side: Side;
  /** For each variable. */
  readonly rules: readonly WallRule[];
  /** The variable that `noinflow` keeps pointing outwards. */
  readonly normalMomentum: number | undefined;
  /** The conserved state of a ghost cell, given the one that the other rules make. */
  readonly special?: (ghost: Ghost, u: Vector) => Vector;
  /** The field on one face of the ghost cell, given likewise. */
  readonly specialFace?: (ghost: Ghost, u: Vector, axis: number, side: Side, field: number) => number;
  /** If set, the normal field beyond this many layers is reset so that the centred ∇·B vanishes. */
  readonly solenoidalFrom?: number;
}

/** One wall of one state of a block. */
class Strip {
  private readonly layout: Layout;
  private readonly meaning: Meaning;
  private readonly wall: Wall;
  private readonly slot: number;
  private readonly register: number;
  private readonly outwards: number;
  private readonly layers: readonly number[];

  constructor(layout: Layout, meaning: Meaning, wall: Wall, slot: number, register: number) {
    this.layout = layout;
    this.meaning = meaning;
    this.wall = wall;
    this.slot = slot;
    this.register = register;
    this.outwards = 2 * wall.side - 1;
    this.layers = range(layout.contents.ghosts).map((k) => k + 1);
  }

  fill(): void {
    const { layout, wall, meaning } = this;
    const { staggered } = layout.contents;
    if (staggered) this.fillFaces();
    this.along(layout.withGhosts, (last) => {
      const states = this.layers.map((layer) => {
        const cell = this.beyond(last, layer);
        const field = (staggered ? layout.axes : []).map((axis) =>
          centredField(cell.metric, axis, cell.faceField(axis, 0) ?? 0, cell.faceField(axis, 1) ?? 0),
        );
        // The usual types continue the total energy; a hook is given, and gives, the gas pressure.
        if (!wall.special) return withField({ ...meaning, e: undefined }, this.ruled(last, layer), field);
        const u = wall.special(this.ghost(last, layer), withField(meaning, this.ruled(last, layer), field));
        return withField(meaning, u, field);
      });
      for (const layer of this.layers) this.write(this.beyond(last, layer), states[layer - 1]);
    });
  }

  private fillFaces(): void {
    const { layout, wall, meaning } = this;
    const set = (last: BlockCell, layer: number, axis: number, side: Side, field: number): void => {
      const value = wall.specialFace?.(this.ghost(last, layer), this.ruled(last, layer), axis, side, field) ?? field;
      const face = this.beyond(last, layer).site.shifted(axis, side);
      face.store(this.slot + this.register + layout.faceArray(axis), value);
    };
    for (const axis of layout.axes.filter((other) => other !== wall.axis)) {
      const { lo, hi } = layout.withGhosts;
      this.along(withRange(layout.withGhosts, axis, lo[axis], hi[axis] + 1), (last) => {
        for (const layer of this.layers)
          set(
            last,
            layer,
            axis,
            0,
            this.byRule(meaning.b[axis], last, layer, (cell) => cell.faceField(axis, 0) ?? 0),
          );
      });
    }
    this.along(layout.withGhosts, (last) => {
      for (const layer of this.layers) set(last, layer, wall.axis, wall.side, this.outerFace(last, layer));
    });
  }

  /** Innermost layer first, sets the normal field so that the centred ∇·B vanishes in the cell before it. */
  makeSolenoidal(skipped: number): void {
    const { layout, wall, meaning } = this;
    const across = layout.axes.filter((axis) => axis !== wall.axis);
    for (const layer of this.layers.slice(skipped)) {
      this.along(layout.grown(layout.withGhosts, -1, across), (last) => {
        const [cell, target] = [this.beyond(last, layer - 1), this.beyond(last, layer)];
        const field = (at: Cell, axis: number): number => at.u[meaning.b[axis]];
        const flux = (axis: number, side: Side): number =>
          (2 * side - 1) *
          cell.metric.area(axis, side) *
          (field(cell, axis) + field(cell.next(axis, 2 * side - 1), axis));
        const others =
          sum(across.map((axis) => flux(axis, 0) + flux(axis, 1))) + flux(wall.axis, (1 - wall.side) as Side);
        const normal =
          perArea(-this.outwards * others, cell.metric.area(wall.axis, wall.side)) - field(cell, wall.axis);
        const changed = layout.axes.map((axis) => (axis === wall.axis ? normal : field(target, axis)));
        this.write(target, withField(meaning, target.u, changed));
      });
    }
  }

  /** Visits the last cells before the wall, over the extent of `box` along it. */
  private along(box: Box, visit: (last: BlockCell) => void): void {
    const { layout, meaning, slot, register, wall } = this;
    const last = wall.side * (layout.cells[wall.axis] - 1);
    sweep(layout, withRange(box, wall.axis, last, last + 1), (site) =>
      visit(new BlockCell({ meaning, slot, register }, site)),
    );
  }

  private beyond(last: BlockCell, layer: number): BlockCell {
    return last.next(this.wall.axis, this.outwards * layer);
  }

  private ghost(last: BlockCell, layer: number): Ghost {
    return { cell: this.beyond(last, layer), layer };
  }

  private write(cell: BlockCell, u: Vector): void {
    cell.site.storeAll(this.slot + this.register + this.layout.array(0), u);
  }

  private byRule(variable: number, last: BlockCell, layer: number, read: (cell: Cell) => number): number {
    const rule = this.wall.rules[variable];
    if (rule === 'symm' || rule === 'asymm') return (rule === 'symm' ? 1 : -1) * read(this.beyond(last, 1 - layer));
    const clipped = rule === 'noinflow' && variable === this.wall.normalMomentum;
    return clipped ? this.outwards * Math.max(this.outwards * read(last), 0) : read(last);
  }

  private ruled(last: BlockCell, layer: number): Vector {
    return this.wall.rules.map((_, k) => this.byRule(k, last, layer, (cell) => cell.u[k]));
  }

  /** The normal field on a ghost cell's outer face: mirrored, or such that the cell leaks as little as the last inside. */
  private outerFace(last: BlockCell, layer: number): number {
    const { axis, side, rules } = this.wall;
    const rule = rules[this.meaning.b[axis]];
    const inner = (1 - side) as Side;
    if (rule === 'symm' || rule === 'asymm')
      return (rule === 'symm' ? 1 : -1) * (this.beyond(last, 1 - layer).faceField(axis, inner) ?? 0);
    const flux = (cell: Cell, across: number, at: Side): number =>
      (2 * at - 1) * cell.metric.area(across, at) * (cell.faceField(across, at) ?? 0);
    const butOuter = (cell: Cell): number =>
      sum(this.layout.axes.map((a) => (a === axis ? flux(cell, a, inner) : flux(cell, a, 0) + flux(cell, a, 1))));
    const ghost = this.beyond(last, layer);
    const missing = butOuter(last) + flux(last, axis, side) - butOuter(ghost);
    return perArea(this.outwards * missing, ghost.metric.area(axis, side));
  }
}

/** Both take a table and a register. */
export interface WallKernels {
  readonly fill: Kernel;
  readonly finish: Kernel | undefined;
  /** A user's code or `finish` reads along a wall, so that a change anywhere on it calls for a new fill. */
  readonly special: boolean;
}

export function wallKernels(library: Library, layout: Layout, meaning: Meaning, walls: readonly Wall[]): WallKernels {
  function over(name: string, some: readonly Wall[], work: (strip: Strip, wall: Wall) => void): Kernel {
    const kernels = some.map((wall) =>
      library.kernel(name, (slot, register) => work(new Strip(layout, meaning, wall, slot, register), wall)),
    );
    return library.kernel(`${name}s`, (table, register) =>
      eachBlock(table, (slot) => {
        for (const [k, { axis, side }] of some.entries())
          when(hasBit(loadInt(slot, header.walls), faceBit(axis, side)), () => kernels[k](slot, register));
      }),
    );
  }
  const solenoidal = walls.filter((wall) => wall.solenoidalFrom !== undefined);
  return {
    fill: over('fill wall', walls, (strip) => strip.fill()),
    finish:
      solenoidal.length === 0
        ? undefined
        : over('clean wall', solenoidal, (strip, wall) => strip.makeSolenoidal(wall.solenoidalFrom ?? 0)),
    special: walls.some((wall) => wall.special !== undefined),
  };
}
