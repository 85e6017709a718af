'use kernel';
/** Finite differences on a cell's stencil, in any of the coordinate systems. */
import { sum, type Vector } from '../maths/vector.ts';
import type { Calculus, Cell, Field, Side } from './cell.ts';

/** The values that cell 0 of a row `q` has at its lower and upper face. */
export type FaceValues = (q: (k: number) => number, cell: Cell, axis: number) => readonly [number, number];

export interface CalculusOptions {
  /** Set for `typegrad = 'limited'` and `typediv = 'limited'`. */
  readonly limitedGradient?: FaceValues;
  readonly limitedDivergence?: FaceValues;
  readonly fourthOrderDivergence?: boolean;
  readonly curl?: 'central' | 'Gaussbased' | 'Stokesbased';
  /** Allow for a face not lying midway between stretched cells' centres. */
  readonly uncentred?: boolean;
}

const alongRow = (cell: Cell, field: Field, axis: number) => (k: number) => field(cell.next(axis, k));

/** The derivative with respect to the coordinate, over two cells. */
function derivative(cell: Cell, field: Field, axis: number): number {
  const { metric } = cell;
  if (!metric.axes.includes(axis)) return 0;
  const [below, above] = [cell.next(axis, -1), cell.next(axis, 1)];
  const difference = field(above) - field(below);
  if (metric.uniform) return difference * (0.5 * metric.inverseLength(axis));
  return difference / (above.metric.centre(axis) - below.metric.centre(axis));
}

/** The neighbours' reconstructions at the faces that they share with the cell. */
function outerValues(faces: FaceValues, cell: Cell, field: Field, axis: number): [number, number] {
  const [below, above] = [cell.next(axis, -1), cell.next(axis, 1)];
  return [faces(alongRow(below, field, axis), below, axis)[1], faces(alongRow(above, field, axis), above, axis)[0]];
}

export function fourthOrderDivergence(cell: Cell, field: Field<Vector>): number {
  const terms = cell.metric.axes.map((axis) => {
    const q = alongRow(cell, (at) => field(at)[axis], axis);
    return (8 * (q(1) - q(-1)) - (q(2) - q(-2))) * (cell.metric.inverseLength(axis) / 12);
  });
  return sum(terms);
}

export function calculus(options: CalculusOptions = {}): Calculus {
  const { limitedGradient, limitedDivergence } = options;

  function onFace(cell: Cell, field: Field, axis: number, side: Side): number {
    const [below, above] = [cell.next(axis, side - 1), cell.next(axis, side)];
    if (!options.uncentred) return 0.5 * (field(below) + field(above));
    const share = (0.5 * below.metric.width(axis)) / (above.metric.centre(axis) - below.metric.centre(axis));
    return field(below) + share * (field(above) - field(below));
  }

  function gradient(cell: Cell, field: Field, axis: number): number {
    if (!cell.metric.axes.includes(axis)) return 0;
    if (!limitedGradient) return derivative(cell, field, axis) / cell.metric.scale(axis);
    const [lower, upper] = outerValues(limitedGradient, cell, field, axis);
    return (upper - lower) * cell.metric.inverseLength(axis);
  }

  function divergence(cell: Cell, field: Field<Vector>): number {
    if (options.fourthOrderDivergence) return fourthOrderDivergence(cell, field);
    const { metric } = cell;
    const terms = metric.axes.map((axis) => {
      const normal: Field = (at) => field(at)[axis];
      if (limitedDivergence) return metric.netOutflow(axis, ...outerValues(limitedDivergence, cell, normal, axis));
      if (metric.uniform) return derivative(cell, normal, axis);
      return metric.netOutflow(axis, onFace(cell, normal, axis, 0), onFace(cell, normal, axis, 1));
    });
    return sum(terms);
  }

  /** ∂(h F)/∂x over the scale factors, by differences across the cell or between the neighbours. */
  function circulation(cell: Cell, field: Field<Vector>, component: number, axis: number): number {
    const { metric } = cell;
    if (!metric.axes.includes(axis)) return 0;
    const along: Field = (at) => field(at)[component];
    const weighted: Field = (at) => at.metric.scale(component) * along(at);
    const scales = metric.scale(axis) * metric.scale(component);
    const acrossCell = (of: Field): number =>
      (onFace(cell, of, axis, 1) - onFace(cell, of, axis, 0)) / metric.width(axis);
    if (options.curl === 'Stokesbased') return acrossCell(weighted) / scales;
    if (options.curl !== 'Gaussbased') return derivative(cell, weighted, axis) / scales;
    // Gauss's theorem gives ∂(h h′ F)/∂x over all three factors, h′ being the third; the part from ∂h′/∂x is taken out.
    const third: Field = (at) => at.metric.scale(3 - axis - component);
    const outflow = metric.netOutflow(axis, onFace(cell, along, axis, 0), onFace(cell, along, axis, 1));
    return outflow - (along(cell) * derivative(cell, third, axis)) / (metric.scale(axis) * third(cell));
  }

  function curl(cell: Cell, field: Field<Vector>): Vector {
    // (r, z, φ) is a left-handed frame.
    const handedness = cell.metric.system === 'cylindrical' ? -1 : 1;
    return [0, 1, 2].map((k) => {
      const [a, b] = [(k + 1) % 3, (k + 2) % 3];
      return handedness * (circulation(cell, field, b, a) - circulation(cell, field, a, b));
    });
  }

  return { gradient, divergence, curl };
}
