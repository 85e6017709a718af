// Checks that imports point down the floors of docs/architecture.md, form no cycle, and keep Node at the edge.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

const floors = [
  ['kernel', 'ranks', 'parameters', 'maths'],
  ['physics', 'schemes', 'hooks'],
  ['amr', 'formats', 'plot'],
  ['simulation', 'remnant', 'spectrum', 'cosmic', 'flow'],
  ['host', 'cli', 'viewer', 'index.ts'],
];
const mayUseNode = /^(host|cli|kernel\/native)\//;

const source = new URL('../src/', import.meta.url);
const files = readdirSync(source, { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => file.endsWith('.ts'));
const floorOf = (file) => floors.findIndex((folders) => folders.includes(file.split('/')[0]));
const faults = [];
const loads = new Map();

for (const file of files) {
  if (floorOf(file) < 0) faults.push(`${file} is on no floor`);
  const text = readFileSync(new URL(file, source), 'utf8');
  const imports = [...text.matchAll(/^(?:import|export) (type )?[^;]*?from '([^']+)'|import\('([^']+)'\)/gm)];
  loads.set(file, []);
  for (const [, typeOnly, named, dynamic] of imports) {
    const specifier = named ?? dynamic;
    if (specifier.startsWith('node:') && !mayUseNode.test(file)) faults.push(`${file} imports ${specifier}`);
    if (!specifier.startsWith('.')) continue;
    const target = posix.join(posix.dirname(file), specifier);
    if (floorOf(target) > floorOf(file)) faults.push(`${file} imports ${target}, from a higher floor`);
    if (!typeOnly) loads.get(file).push(target);
  }
}

const cleared = new Set();
function visit(file, trail) {
  if (trail.includes(file)) faults.push(`cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
  else if (!cleared.has(file)) for (const target of loads.get(file) ?? []) visit(target, [...trail, file]);
  cleared.add(file);
}
for (const file of files) visit(file, []);

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
