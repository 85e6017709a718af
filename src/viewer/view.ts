import { Viewer } from './viewer.ts';

/** The page of `alfven view`. */

async function fetched(path: string, name: string): Promise<Response> {
  const response = await fetch(path).catch(() => {
    throw new Error('alfven view has ended. Start it again, and reload this page.');
  });
  if (!response.ok) throw new Error(`${name}: ${await response.text()}`);
  return response;
}

const viewer = new Viewer(document.querySelector('main') ?? document.body, {
  list: async () => (await fetched('files', 'the folder')).json(),
  read: async (name) =>
    new Uint8Array(await (await fetched(`file?name=${encodeURIComponent(name)}`, name)).arrayBuffer()),
});

for (;;) {
  await viewer.refresh();
  await new Promise((resolve) => setTimeout(resolve, 700));
}
