import type { Entry } from '../../parameters/settings.ts';
import { formatNamelists } from '../../parameters/write.ts';
import { mostLevels } from '../parameters/files.ts';
import type { Plan } from './plan.ts';

/** Every parameter that bears on the run, as one file that gives the same run. */
export function resolvedText({ settings, geometry, domain, model, problem }: Plan): string {
  const lengths = {
    dimensions: geometry.dimensions,
    sides: 2 * geometry.dimensions,
    variables: model.equations.conservedNames.length,
  };
  function lengthOf({ declaration, elements, origins }: Entry): number {
    const { shape, dimension = 1, notBuilt, inert } = declaration;
    const [extent] = shape;
    if (dimension > geometry.dimensions || notBuilt === 'all' || inert) return 0;
    if (shape.length !== 1) return elements.length;
    if (extent === mostLevels) return Math.max(domain.levels, origins.length);
    // Of a list such as the slices', and of the boundary types, only what was given has a meaning.
    return typeof extent === 'number' || declaration.dimension
      ? origins.length
      : Math.max(lengths[extent], origins.length);
  }
  const title = `! Resolved parameters: physics ${problem.physics}, ${domain.system} coordinates in ${geometry.dimensions}D.\n`;
  return title + formatNamelists(settings.entries, lengthOf);
}
