import { mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseLog } from './support/log.ts';
import { alfven, mesh, newFolder, parText, prepare, quick, run, runIn, start } from './support/run.ts';

const soon = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });

async function served(folder, words) {
  const { child, output, ended } = start(folder, words);
  onTestFinished(() => void child.kill('SIGKILL'));
  await soon(() => output.stderr).toMatch(/http:\S+/);
  return { url: /http:\S+/.exec(output.stderr)[0], child, ended };
}

const ask = (url, path, headers = {}) =>
  new Promise((resolve, reject) =>
    get(url, { path, headers }, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join('') }),
    ).on('error', reject),
  );

test("the server gives the run's output and nothing else", async () => {
  const parent = newFolder();
  const folder = join(parent, 'run');
  mkdirSync(folder);
  for (const name of ['outside.log', 'run/a b.log', 'run/problem.ts', 'run/.hidden.log'])
    writeFileSync(join(parent, name), name);
  symlinkSync(join(parent, 'outside.log'), join(folder, 'link.log'));
  const { url } = await served(parent, ['view', 'run']);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(JSON.parse((await ask(url, '/files')).text).map(({ name }) => name)).toEqual(['a b.log']);
  expect(await ask(url, '/file?name=a%20b.log')).toEqual({ status: 200, text: 'run/a b.log' });
  for (const name of ['../outside.log', join(parent, 'outside.log'), 'link.log', 'problem.ts', '.hidden.log'])
    expect((await ask(url, `/file?name=${encodeURIComponent(name)}`)).status).toBe(404);
  for (const path of ['/../index.js', '/%2e%2e/index.js', '//']) expect((await ask(url, path)).status).toBe(404);
  expect((await ask(url, '/files', { host: 'example.org' })).status).toBe(403);
  expect(await alfven(parent, ['view', 'missing'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/not a folder/),
  });
});

const executablePath = process.env.ALFVEN_TEST_CHROMIUM;
describe.runIf(executablePath)('in a browser', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await (await import('playwright-core')).chromium.launch({ executablePath });
  });
  afterAll(() => browser.close());

  async function visit(url) {
    const [page, faults] = [await browser.newPage({ viewport: { width: 1100, height: 800 } }), []];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => request.url().match(/^(blob:|data:|http:\/\/127\.0\.0\.1:)/) || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    const text = (name) => soon(() => page.locator(`.${name}`).textContent());
    const point = async (across, down) => {
      const { x, y, width, height } = await page.locator('canvas').boundingBox();
      await page.mouse.move(x + across * width, y + down * height);
    };
    const reading = async () =>
      [...(await page.locator('.readout').textContent()).replaceAll('−', '-').matchAll(/= ([^\s,:]+)/g)].map(
        ([, value]) => Number(value),
      );
    return { page, text, point, reading };
  }

  const ramp = "{ physics: 'hd', initial: ({ x1, x2, x3 }) => ({ rho: 1 + x1 + 2 * x2 + 4 * x3, p: 7 }) }";
  const square = mesh([0, 1, 32, 16], [0, 1, 32, 16]);
  const centre = (x, cells) => (Math.floor(cells * x) + 0.5) / cells;

  test('variable, time, zoom, the value under the pointer, a line-out and a saved picture', async () => {
    const { folder } = await run(ramp, {
      ...square,
      time_max: 0.02,
      dtsave_dat: 0.01,
      'itsave(1,2)': 0,
      ditsave_log: 1,
    });
    const { page, text, point, reading } = await visit((await served(folder, ['view'])).url);
    await text('caption').toBe('data0002.dat: rho at t = 0.02');
    await page.getByLabel('Time').fill('0');
    await text('caption').toBe('data0000.dat: rho at t = 0');
    await point(0.4, 0.3);
    const [x, y, rho] = await reading();
    expect(rho).toBeCloseTo(1 + centre(x, 32) + 2 * centre(y, 32), 6);
    for (let notch = 0; notch < 8; notch++) await page.mouse.wheel(0, -200);
    await point(0.6, 0.3);
    expect((await reading())[0] - x).toBeLessThan(1 / 32);
    await page.getByLabel('Variable').selectOption('p');
    await text('caption').toMatch(/: p at/);
    await point(0.5, 0.5);
    expect((await reading())[2]).toBe(7);

    await page.getByLabel('Line-out').check();
    await point(0.3, 0.3);
    await page.mouse.down();
    await point(0.6, 0.6);
    await page.mouse.up();
    await page.getByAltText('plot').waitFor();
    const [saved] = await Promise.all([page.waitForEvent('download'), page.getByText('Save PNG').click()]);
    expect(readFileSync(await saved.path()).toString('latin1', 1, 4)).toBe('PNG');
    await page.getByLabel('Show').selectOption('data.log');
    await soon(() => page.getByLabel('Variable').textContent()).toMatch(/m1/);
  });

  test('a slice through 3D moves, names stay text, and a damaged file gives a message', async () => {
    const name = '<img src=x>';
    const { folder } = await run(ramp, {
      ...mesh([0, 1, 8, 8], [0, 1, 8, 8], [0, 1, 8, 8]),
      it_max: 0,
      base_filename: name,
    });
    const { page, text, point, reading } = await visit((await served(folder, ['view'])).url);
    await text('caption').toContain(name);
    await page.getByLabel('Slice at').fill('0.9005');
    await text('caption').toContain('z = 0.9005');
    await point(0.5, 0.4);
    const [x, y, rho] = await reading();
    expect(rho).toBeCloseTo(1 + centre(x, 8) + 2 * centre(y, 8) + 4 * centre(0.9, 8), 6);
    truncateSync(join(folder, `${name}0000.dat`), 900);
    await text('message').toMatch(/cut short|damaged/);
    expect(await page.locator('img[src=x]').count()).toBe(0);
  });

  test('--view follows a run until it is stopped', async () => {
    const folder = prepare(ramp, { ...mesh([0, 1, 128, 16], [0, 1, 128, 16]), it_max: 1e8, ditsave_dat: 150 });
    const { url, child, ended } = await served(folder, [...quick, '--view']);
    const { page, text } = await visit(url);
    await text('caption').toMatch(/rho at/);
    await text('caption').not.toBe(await page.locator('.caption').textContent());
    child.kill('SIGINT');
    expect((await ended).status).toBe(0);
    await text('message').toMatch(/has ended/);
  });

  test("the playground gives the command line's log, snapshot and messages", async () => {
    const { page, text } = await visit((await served(newFolder(), ['playground'])).url);
    const problem =
      "import { cgs } from 'alfven';\nexport default { physics: 'mhd', initial: ({ x1, x2 }: { x1: number; x2: number }) => ({ rho: x1 < 0.5 ? 2 : 1, p: cgs.kilometre / 1e5, v1: Math.sin(6 * x2), b2: 0.3 }) };";
    const values = parText({
      ...square,
      refine_max_level: 2,
      it_max: 40,
      ditsave_log: 5,
      typefilelog: 'regression_test',
    });
    await page.getByLabel('problem.ts').fill(problem);
    await page.getByLabel('amrvac.par').fill(values.replace('it_max', 'it_mux'));
    await page.getByRole('button', { name: 'Run' }).click();
    await text('messages').toBe((await alfven(prepare(problem, values.replace('it_max', 'it_mux')), [])).stderr);
    await page.getByLabel('amrvac.par').fill(values);
    await page.getByRole('button', { name: 'Run' }).click();
    await text('messages').toMatch(/Reached t = .* at step 40/);
    const own = await runIn(prepare(problem, values));
    const downloaded = async (name) => {
      await text('caption').toContain(name);
      return readFileSync(
        await (await Promise.all([page.waitForEvent('download'), page.getByText('Download file').click()]))[0].path(),
      );
    };
    expect((await downloaded('data0000.dat')).length).toBe(own.bytes().length);
    await page.getByLabel('Show').selectOption('data.log');
    const { rows } = parseLog((await downloaded('data.log')).toString());
    expect(rows).toHaveLength(own.log().length);
    for (const [k, row] of own.log().entries())
      for (const [column, value] of row.entries()) expect(rows[k][column]).toBeCloseTo(value, 8);
  });
});
