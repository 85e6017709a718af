// Measures the examples on one thread of each back end, and the native one on all cores. Names choose some of them.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { evolveRemnant } from '../dist/index.js';

import { stillSwarm } from './still-swarm.mjs';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const cores = availableParallelism();
/** Of wall time for each run, after its kernels have been compiled. */
const secondsEach = 1.5;

function measure(example, backend, threads, stop = `wall_time_max = ${secondsEach / 3600}`) {
  const cwd = mkdtempSync(join(tmpdir(), 'alfven-bench-'));
  try {
    writeFileSync(join(cwd, 'brief.par'), `&stoplist ${stop} /\n`);
    const words = [
      '-i',
      path(`examples/${example}/amrvac.par`),
      '-i',
      'brief.par',
      '--backend',
      backend,
      '--threads',
      threads,
      '--json',
      '--quiet',
    ];
    return JSON.parse(execFileSync(process.execPath, [path('bin/cli/main.js'), ...words], { cwd, stdio: 'pipe' }));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const rounded = (value) => Number(value.toPrecision(3));
const examples =
  process.argv.length > 2
    ? process.argv.slice(2)
    : readdirSync(path('examples')).filter(
        (name) => /^m?hd-/.test(name) && existsSync(path(`examples/${name}/amrvac.par`)),
      );
const printRow = (name, cells) => console.log(name.padEnd(34) + cells.map((cell) => `${cell}`.padStart(16)).join(''));

printRow('example', ['M cell-steps/s', 'native / wasm', `${cores} threads / 1`, 'peak MB']);
for (const example of examples) {
  for (const threads of [1, cores]) measure(example, 'native', threads, 'it_max = 0');
  const [native, wasm, parallel] = [
    measure(example, 'native', 1),
    measure(example, 'wasm', 1),
    measure(example, 'native', cores),
  ];
  const ratios = [1e6, wasm.cellStepsPerSecond].map((unit) => native.cellStepsPerSecond / unit);
  const gain = parallel.cellStepsPerSecond / native.cellStepsPerSecond;
  printRow(example, [...[...ratios, gain].map(rounded), Math.round(native.peakMemoryBytes / 1e6)]);
}

const started = performance.now();
for (let k = 0; k < 1000; k++) evolveRemnant({ ambient_density: 10 ** (-2 + (9 * k) / 999) });
console.log(
  `Thin-shell remnants from 0.01 to 1e7 cm⁻³: ${rounded((performance.now() - started) / 1000)} ms each, over 1000.`,
);

for (const backend of ['native', 'wasm']) {
  const { swarm } = await stillSwarm(backend, { scheme: 'euler', dimensions: 1, isBohm: true });
  for (let number = 0; number < 100_000; number++) swarm.inject(1, number, 5 + 3e-4 * number);
  const begun = performance.now();
  for (let step = 0; step < 2000; step++) swarm.advance(step);
  console.log(
    `Cosmic rays on ${backend}: ${rounded(swarm.work / (performance.now() - begun) / 1e3)} M particle-steps/s.`,
  );
}
