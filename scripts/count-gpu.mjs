// Counts what one step asks of a GPU: launches, bytes to and from the host, and bytes of device memory. Any OpenCL device will do.
// node scripts/count-gpu.mjs PROBLEM.ts FILE.par...
import { Engine } from '../dist/engine/engine.js';
import { disk } from '../dist/host/disk.js';
import { checkedPlan, readRequest } from '../dist/host/request.js';
import { gpuBackend } from '../dist/kernel/gpu/backend.js';
import { launchesOf } from '../dist/kernel/gpu/launches.js';
import { listDevices } from '../dist/kernel/gpu/opencl.js';
import { nativeBackend } from '../dist/kernel/native/backend.js';
import { infix } from '../dist/kernel/print-c.js';
import { alone } from '../dist/ranks/ranks.js';
import { tryStart } from '../dist/simulation/job.js';

const [problemFile, ...parameterFiles] = process.argv.slice(2);
const notify = console.error;
const plan = await checkedPlan(await readRequest({ problemFile, parameterFiles }, notify), notify);
const [info] = listDevices();
const backend = gpuBackend(await nativeBackend(2 ** 31, notify), info, info.memory);
const { heap } = backend;

const operations = {
  ...Object.fromEntries(Object.keys(infix).map((op) => [op, Function('a', 'b', `return (a ${infix[op]} b) | 0`)])),
  iselect: (a, b, c) => (a ? b : c),
  scratch: () => 0,
};

/** Follows a scope's whole numbers, and notes each 32-byte sector that it touches. A branch on a real is not taken. */
function follow({ statements }, args, known, touch) {
  for (const one of statements) {
    if (one.type === 'define') {
      const { op, kind, literal } = one.value;
      const operands = one.value.args.map((arg) => known[arg.id]);
      if (op === 'load') touch('read', operands[0] + literal);
      if (kind !== 'int' || op === 'counter') continue;
      if (op === 'loadInt') known[one.value.id] = heap.host.ints[operands[0] + literal];
      else known[one.value.id] = op === 'constant' ? literal : (operations[op]?.(...operands) ?? args[literal] ?? 0);
      if (op === 'anyLane') known[one.value.id] = 0;
    } else if (one.type === 'store') touch('written', known[one.base.id] + one.offset);
    else if (one.type === 'when' && known[one.condition.id]) follow(one.body, args, known, touch);
    else if (one.type === 'call') {
      const given = one.args.map((arg) => known[arg.id]);
      follow(one.routine.body, given, [], touch);
    } else if (one.type === 'loop')
      for (let k = known[one.from.id]; k < known[one.to.id]; k += one.step) {
        known[one.counter.id] = k;
        follow(one.body, args, known, touch);
      }
  }
}

// The first block stands for all. Within one launch the caches are taken to serve a sector's further uses.
let [isCounting, bytes] = [false, 0];
const link = async ([...routines]) =>
  (await backend.link(routines)).map((kernel, k) => (...args) => {
    for (const { groups, body } of (isCounting && launchesOf(routines[k])) || []) {
      const sectors = { read: new Set(), written: new Set() };
      follow(body, args, Object.assign([], { [groups.counter.id]: 0 }), (way, at) => sectors[way].add(at >> 2));
      const iterations = groups.to.op === 'constant' ? groups.to.literal : heap.host.ints[2 * args[0]];
      bytes += 32 * (sectors.read.size + sectors.written.size) * iterations;
    }
    kernel(...args);
  });

const engine = new Engine(plan, { ...backend, link }, alone, notify);
await engine.compile();
tryStart(engine, { files: disk, notify });
const step = (it) => {
  engine.advance(it, it * 1e-9, 1e-9 * (1 + it), false);
  engine.check.gather(0);
};
step(0);
const before = { ...heap.device.traffic };
isCounting = true;
step(1);
const { launches, bytes: crossed } = heap.device.traffic;
const perCell = bytes / (engine.mesh.tree.leafCount * plan.layout.cells.reduce((a, b) => a * b));
console.log(
  `${launches - before.launches} launches and ${crossed - before.bytes} bytes to and from the host in a step`,
);
console.log(
  `${Math.round(perCell)} bytes of device memory in a cell-step: ${Math.round(3e6 / perCell)} million a second at 3 TB/s`,
);
