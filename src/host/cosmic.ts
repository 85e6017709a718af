/** Cosmic rays as part of a run. Only a run that has their namelist loads this. */

import type { Painter } from '../cosmic/census.ts';
import { CosmicRays } from '../cosmic/cosmic-rays.ts';
import type { CosmicValues } from '../cosmic/parameters.ts';
import { cosmicSchema } from '../cosmic/parameters.ts';
import { checkCosmicRun } from '../cosmic/rules.ts';
import type { Attachment } from '../simulation/companion.ts';
import { encodePng, pngUrl, render } from './png.ts';

const painter: Painter = { png: (svg) => encodePng(1, () => render(svg)), encode: pngUrl };

export const cosmicAttachment: Attachment = {
  schema: cosmicSchema,
  check: checkCosmicRun,
  load: ({ settings }) => settings.values<CosmicValues>().particles / 2,
  companionOf: (library, engine, notify) => new CosmicRays(library, engine, painter, notify),
};
