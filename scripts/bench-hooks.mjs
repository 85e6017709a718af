// Times one heating source, written in five ways, over 3,000 steps of 64² cells. Each time is the least of three.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const command = fileURLToPath(new URL('../bin/cli/main.js', import.meta.url));
const hooks = {
  'a ?: expression': 'source: ({ x2 }) => ({ e: x2 < 0.2 ? 0.1 : 0 })',
  'if and return': 'source({ x2 }) { if (x2 < 0.2) return { e: 0.1 }; return { e: 0 }; }',
  'a look-up in a map': 'source: ({ x1, x2 }) => ({ e: map[Math.floor(64 * x1) + 64 * Math.floor(64 * x2)] })',
  'state that changes': `processGlobal({ it }) { centre = 0.5 + 0.1 * Math.sin(it); },
    source: ({ x1, x2 }) => ({ e: 0.1 * Math.exp(-((x1 - centre) ** 2 + x2 ** 2) / 0.01) })`,
  'not compiled': 'source({ x2 }) { calls++; return { e: x2 < 0.2 ? 0.1 : 0 }; }',
};

const cwd = mkdtempSync(join(tmpdir(), 'alfven-bench-'));
writeFileSync(
  join(cwd, 'amrvac.par'),
  `&stoplist it_max = 3000 /
  &methodlist time_stepper = 'threestep', flux_scheme = 20*'hll', limiter = 20*'vanleer' /
  &meshlist xprobmin1 = 0, xprobmax1 = 1, xprobmin2 = 0, xprobmax2 = 1, domain_nx1 = 64, domain_nx2 = 64 /`,
);

function secondsOf(hook, backend) {
  writeFileSync(
    join(cwd, 'problem.ts'),
    `const map = Float64Array.from({ length: 64 * 64 }, (_, k) => 0.1 * Math.sin(k) ** 2);
    let centre = 0.5, calls = 0;
    export default { physics: 'mhd', geometry: 'Cartesian_2.5D', initial: () => ({ rho: 1, p: 1, b2: 1 }), ${hook} };`,
  );
  const times = [1, 2, 3].map(() => {
    const start = performance.now();
    execFileSync(process.execPath, [command, '--backend', backend, '--threads', '1'], { cwd, stdio: 'pipe' });
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

try {
  for (const backend of process.argv.length > 2 ? process.argv.slice(2) : ['native', 'wasm']) {
    let first;
    for (const [name, hook] of Object.entries(hooks)) {
      const seconds = secondsOf(hook, backend);
      first ??= seconds;
      console.log(`${backend.padEnd(8)}${name.padEnd(22)}${seconds.toFixed(2)} s  ${(seconds / first).toFixed(2)} ×`);
    }
  }
} finally {
  rmSync(cwd, { recursive: true });
}
