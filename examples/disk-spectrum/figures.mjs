// Figs. 2 to 11 of Blokland et al. (2005). Run it here with: node figures.mjs
import { spawnSync } from 'node:child_process';

const files = [[], ...[...'ABCDEFG'].map((model) => ['sweep.par', `model-${model}.par`])];
for (const more of files) {
  const { status } = spawnSync('alfven', ['spectrum', '-i', 'spectrum.par', ...more], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
