// Lets `npm start` and `npm test` work on a fresh clone: installs if need be, and builds.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const installed = existsSync(new URL('node_modules/vitest', root));
if (!installed) execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: root, stdio: 'inherit' });
await import('./build.mjs');
