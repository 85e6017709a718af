import { liveNumber } from './catalogue.ts';
import { element, labelled, offer } from './page.ts';
import type { PlaygroundNews, PlaygroundOrder } from './playground-worker.ts';
import { Viewer } from './viewer.ts';

/** The playground's page: an example to edit, a worker to run it, and a viewer. */

const examples: Record<string, PlaygroundOrder> = await (await fetch('examples.json')).json();
const files = new Map<string, { bytes: Uint8Array; version: string }>();
const editor = (): HTMLTextAreaElement => element('textarea', { spellcheck: false, wrap: 'off', rows: 16 });
const [choice, parameters, problem, button] = [
  element('select'),
  editor(),
  editor(),
  element('button', { className: 'run' }, 'Run'),
];
const [status, messages, results] = [
  element('span', { className: 'status' }),
  element('pre', { className: 'messages', role: 'log' }),
  element('section'),
];
const editors = element(
  'section',
  { className: 'editors' },
  element('div', { className: 'controls' }, labelled('Example', choice), button, status),
  messages,
  labelled('amrvac.par', parameters),
  labelled('problem.ts', problem),
);
document.querySelector('main')?.append(editors, results);

const viewer = new Viewer(results, {
  list: async () => [...files].map(([name, { version }]) => ({ name, version })),
  read: async (name) => files.get(name)?.bytes ?? new Uint8Array(),
});
let [worker, versions]: [Worker | undefined, number] = [undefined, 0];

function finish(): void {
  worker?.terminate();
  worker = undefined;
  [button.textContent, status.textContent] = ['Run', ''];
  for (const name of files.keys()) if (name.endsWith(`${liveNumber}.dat`)) files.delete(name);
}

function hear(news: PlaygroundNews): void {
  if ('status' in news) status.textContent = news.status;
  else if ('file' in news) files.set(news.file, { bytes: news.bytes, version: String(versions++) });
  else {
    messages.append(`${news.say}\n`);
    if (news.isLast) finish();
  }
  viewer.refresh();
}

function start(): void {
  files.clear();
  [button.textContent, status.textContent, messages.textContent] = ['Stop', 'Compiling', ''];
  worker = new Worker('playground-worker.js', { type: 'module' });
  worker.onmessage = ({ data }) => hear(data);
  worker.onerror = ({ message }) =>
    hear({ say: `error: ${message ?? 'this browser cannot run the engine.'}`, isLast: true });
  worker.postMessage({ parameters: parameters.value, problem: problem.value });
}

// A run is asked to save and stop. One that does not listen, such as a hook in an endless loop, is ended by a second press.
button.onclick = () => {
  if (!worker) start();
  else if (button.textContent !== 'Stop') finish();
  else {
    worker.postMessage('stop');
    button.textContent = 'End now';
  }
};
const load = (): void => {
  [parameters.value, problem.value] = [examples[choice.value].parameters, examples[choice.value].problem];
};
offer(choice, Object.keys(examples));
choice.value = Object.hasOwn(examples, location.hash.slice(1)) ? location.hash.slice(1) : 'mhd-orszag-tang-2d';
choice.onchange = load;
load();
await viewer.refresh();
