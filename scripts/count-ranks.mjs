// Counts what one rank of a large job holds and sends. It runs alone, against ranks that only count.
// node --expose-gc scripts/count-ranks.mjs RANKS...   (powers of two)
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine } from '../dist/engine/engine.js';
import { checkedPlan, readRequest } from '../dist/host/request.js';
import { wasmBackend } from '../dist/kernel/wasm.js';

/** Each rank has a cube of 4³ roots of 8³ cells, of which every other is refined: 288 blocks. */
async function planFor(size) {
  const doublings = Math.log2(size);
  const axes = [1, 2, 3].map((axis) => {
    const cubes = 2 ** Math.floor((doublings + 3 - axis) / 3);
    return [
      `domain_nx${axis} = ${32 * cubes}, block_nx${axis} = 8, xprobmin${axis} = 0, xprobmax${axis} = ${cubes}`,
      `typeboundary_min${axis} = 8*'periodic', typeboundary_max${axis} = 8*'periodic'`,
    ];
  });
  const folder = mkdtempSync(join(tmpdir(), 'alfven-'));
  const [parameterFile, problemFile] = ['amrvac.par', 'problem.ts'].map((name) => join(folder, name));
  writeFileSync(
    parameterFile,
    `&meshlist refine_max_level = 2, refine_criterion = 0, ${axes.map(([mesh]) => mesh)} /
     &boundlist ${axes.map(([, sides]) => sides)} /
     &stoplist it_max = 1 /`,
  );
  writeFileSync(
    problemFile,
    "export default { physics: 'mhd', geometry: 'Cartesian_3D', initial: () => ({ rho: 1, p: 1 }) };",
  );
  const plan = await checkedPlan(await readRequest({ parameterFiles: [parameterFile] }, console.error), console.error);
  rmSync(folder, { recursive: true });
  return plan;
}

/** A collective counts as one message for each doubling of the ranks, as in MPI's usual algorithms. */
function countingRanks(size, sent) {
  const collective = (bytes) => {
    sent.messages += Math.log2(size);
    sent.bytes += bytes;
  };
  return {
    rank: 0,
    size,
    exchange(sends) {
      sent.messages += sends.length;
      for (const { data } of sends) sent.bytes += data.byteLength;
    },
    allMax: (values) => collective(Math.log2(size) * values.byteLength),
    allGather(mine, counts) {
      const all = new Float64Array(counts.reduce((a, b) => a + b)).fill(mine[0]);
      collective(all.byteLength);
      return all;
    },
  };
}

async function count(size) {
  const sent = { messages: 0, bytes: 0 };
  const backend = await wasmBackend();
  const plan = await planFor(size);
  const held = () => {
    globalThis.gc();
    globalThis.gc();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  const before = held();
  const engine = new Engine(plan, backend, countingRanks(size, sent), console.error);
  await engine.compile();
  const { mesh } = engine;
  const grow = () => {
    for (const root of mesh.tree.roots) if (root.index[0] % 2 === 0) mesh.tree.split(root);
    mesh.tree.renumber();
  };
  grow();
  mesh.populate();
  engine.initialise(mesh.own.blocks);
  // A step with all that one can have: the check, the refinement flags, and the sums of the log.
  const step = (it) => {
    engine.advance(it, 0, 0, true);
    engine.check.gather(0);
    engine.adapt();
    engine.sampler.means(engine.state);
  };
  step(0);
  Object.assign(sent, { messages: 0, bytes: 0 });
  step(1);
  return { ranks: size, held: held() - before, blocks: mesh.tree.leafCount, own: mesh.own.blocks.length, ...sent };
}

// The first count pays for the code that all of them use.
await count(8);
for (const size of process.argv.slice(2)) console.log(JSON.stringify(await count(Number(size))));
