// Runs the Orszag-Tang example into output/, and draws its last snapshot.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const cwd = path('output');
const alfven = (...words) =>
  execFileSync(process.execPath, [path('bin/cli/main.js'), ...words], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });

mkdirSync(cwd, { recursive: true });
const { file } = JSON.parse(alfven('run', '-i', path('examples/mhd-orszag-tang-2d/amrvac.par'), '--json'));
alfven('plot', file, '-o', path('output/orszag-tang.png'));
