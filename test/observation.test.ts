import { expect, test } from 'vitest';
import { readFits } from '../dist/formats/fits.js';
import { channels } from '../dist/physics/emission/channels.js';
import { alfven, mesh, prepare, quick, run } from './support/run.ts';

const units = 'units: { length: 7.25e8, temperature: 1e6, numberdensity: 1e9 }';
const cube = {
  ...mesh([-1, 1, 16, 8, 'cont'], [-1, 1, 16, 8, 'cont'], [-1, 1, 16, 8, 'cont']),
  it_max: 0,
  autoconvert: true,
};
const response = ({ responses, firstLogT, step }, logT) => 10 ** responses[Math.round((logT - firstLogT) / step)];

async function observe(initial, values) {
  const { read } = await run(`{ physics: 'hd', ${units}, initial: ${initial} }`, { ...cube, ...values }, [
    '--backend',
    'wasm',
    '--threads',
    '2',
  ]);
  const images = readFits(read(`data_${values.convert_type.slice(0, 2)}0000.fits`), '');
  const [{ axes, values: first }] = images;
  const pixels = Array.from(first, (value, k) => {
    const [x, y] = [k % axes[0].count, Math.floor(k / axes[0].count)].map(
      (n, a) => axes[a].start + (n + 0.5) * axes[a].step,
    );
    return { x, y, value, second: images[1]?.values[k] };
  });
  const total = (of) => pixels.reduce((sum, pixel) => sum + pixel.value * of(pixel), 0);
  return { pixels, axes, total, mean: (of) => total(of) / total(() => 1) };
}

const sphere =
  '({ x1, x2, x3 }) => ({ rho: Math.hypot(x1 - 0.2, x2, x3) < 0.6 ? 2 : 2e-6, p: Math.hypot(x1 - 0.2, x2, x3) < 0.6 ? 2 : 2e-6, v1: 0.1 })';

test.each([
  [{ LOS_theta: 0 }, [2, 0], 0],
  [{ LOS_theta: 90, LOS_phi: 0 }, [0, 0], -1],
  [{ LOS_theta: 60, LOS_phi: 90, image_rotate: 90, big_image: true, x_origin: [0.1, 0, 0] }, [0, -1], 0],
])('a sphere has the brightness of its chords, seen from %o', async (view, [x0, y0], receding) => {
  const { pixels, total, mean } = await observe(sphere, {
    ...view,
    convert_type: 'EIfits',
    wavelength: 171,
    refine_max_level: 3,
    refine_threshold: 0.05,
  });
  const perArcsec = 4e18 * response(channels[171], 6) * 7.25e7;
  expect((total(() => 1) * 0.36) / (perArcsec * (4 / 3) * Math.PI * 6 ** 3)).toBeCloseTo(1, 2);
  expect([mean(({ x }) => x), mean(({ y }) => y)]).toEqual([expect.closeTo(x0, 1.5), expect.closeTo(y0, 1.5)]);
  for (const { x, y, value, second } of pixels.filter(({ x, y }) => Math.hypot(x - x0, y - y0) < 3)) {
    expect(Math.abs(value / (perArcsec * 2 * Math.sqrt(36 - (x - x0) ** 2 - (y - y0) ** 2)) - 1)).toBeLessThan(0.03);
    expect(second).toBeCloseTo(11.645 * receding, 2);
  }
});

test.each([
  ['data', 0],
  ['instrument', 0.01298],
])('a moving slab shifts and broadens its line at %s resolution', async (resolution_spectrum, blur) => {
  const { mean, pixels } = await observe('() => ({ rho: 1, p: 10, v3: -0.5 })', {
    convert_type: 'ESfits',
    resolution_spectrum,
    spectrum_wl: 1354,
    spectrum_window_min: 1353,
    spectrum_window_max: 1356,
    direction_slit: 1,
    location_slit: 0.3,
  });
  const centre = mean(({ x }) => x);
  const thermal = (1354.1 * Math.sqrt((1.380649e-9 / 56) * (1 / 1.67262e-24))) / 2.99792458e10;
  expect(centre).toBeCloseTo(1354.1 * (1 + 58.225 / 299792), 4);
  expect(Math.sqrt(mean(({ x }) => (x - centre) ** 2))).toBeCloseTo(Math.hypot(thermal, blur), 3);
  const peak =
    (1e18 * response(channels[1354], 7) * 1.45e9 * (0.33 / 0.1663) * 0.01298) /
    (Math.sqrt(2 * Math.PI) * Math.hypot(thermal, blur));
  expect(pixels.reduce((most, { value }) => Math.max(most, value), 0) / peak).toBeCloseTo(1, 1.3);
});

test('soft X-rays add up to the same flux at both resolutions', async () => {
  const hot = '({ x1, x2, x3 }) => ({ rho: 10, p: Math.hypot(x1, x2, x3) < 0.4 ? 300 : 1 })';
  const [data, instrument] = await Promise.all(
    ['data', 'instrument'].map((resolution_sxr) =>
      observe(hot, { convert_type: 'SIfits', resolution_sxr, emin_sxr: 6, emax_sxr: 12 }),
    ),
  );
  expect((data.total(() => 1) * (1.25 / 2.3) ** 2) / instrument.total(() => 1)).toBeCloseTo(1, 2);
});

test.each([
  [{ wavelength: 170 }, /a wavelength among 94, 131, 171/],
  [{ wavelength: 171, resolution_euv: 'data', LOS_theta: 30 }, /a view along an axis/],
])('refuses %o', async (values, message) => {
  const { status, stderr } = await alfven(
    prepare(`{ physics: 'hd', ${units}, initial: ${sphere} }`, { ...cube, convert_type: 'EIvtiCCmpi', ...values }),
    quick,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
