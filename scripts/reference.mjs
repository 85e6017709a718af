// Writes docs/parameters.md from the parameters' declarations: `npm run reference`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { cosmicSchema } from '../dist/cosmic/parameters.js';
import { flowSchema } from '../dist/flow/parameters.js';
import { formatElement } from '../dist/parameters/settings.js';
import { remnantSchema } from '../dist/remnant/parameters.js';
import { fullSchema } from '../dist/simulation/parameters/schema.js';
import { spectrumSchema } from '../dist/spectrum/parameters.js';

const code = (text) => `\`${text}\``;

function row([key, { fallback, about, shape, choices, min, max, above, below, inert, dimension }]) {
  const name = (dimension ? `${key.slice(0, -1)}1…3` : key) + (shape.length > 0 ? `(${shape.join(', ')})` : '');
  const shown =
    fallback === Infinity
      ? 'none'
      : code(formatElement(typeof fallback === 'number' ? Number(fallback.toPrecision(6)) : fallback));
  const limits = [
    above !== undefined && `> ${above}`,
    below !== undefined && `< ${below}`,
    min !== undefined && `≥ ${min}`,
    max !== undefined && `≤ ${max}`,
  ].filter(Boolean);
  const notes = [
    about,
    choices && `One of ${choices.map(code).join(', ')}.`,
    limits.length > 0 && `(${limits.join(', ')})`,
    inert && `No effect: ${inert}.`,
  ];
  return `| ${code(name)} | ${shown} | ${notes.filter(Boolean).join(' ')} |`;
}

function section([group, declarations]) {
  const entries = Object.entries(declarations).filter(([, { dimension = 1 }]) => dimension === 1);
  const built = entries.filter(([, { notBuilt }]) => notBuilt !== 'all');
  const refused = entries.flatMap(([key, { notBuilt = [] }]) =>
    notBuilt === 'all' ? [key] : notBuilt.map((value) => `${key} = '${value}'`),
  );
  const table =
    built.length > 0 ? `\n| parameter | default | meaning |\n| --- | --- | --- |\n${built.map(row).join('\n')}\n` : '';
  return `## &${group}\n${table}${refused.length > 0 ? `\nRefused as not built: ${[...new Set(refused)].map(code).join(', ')}.\n` : ''}`;
}

export const parameterReference = () =>
  [
    '# Parameters\n\nMade from the declarations by `npm run reference`. [Running](running.md#parameter-files) has the syntax and how files layer.\n',
    ...Object.entries({
      ...fullSchema,
      remnant_list: remnantSchema.remnant_list,
      ...cosmicSchema,
      spectrum_list: spectrumSchema.spectrum_list,
      flow_list: flowSchema.flow_list,
      fitting_list: flowSchema.fitting_list,
    }).map(section),
  ].join('\n');

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL('../docs/parameters.md', import.meta.url), parameterReference());
