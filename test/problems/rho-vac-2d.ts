const [radius, cutout] = [0.23, 0.13];
const height = (radius * Math.sqrt(3)) / 2;
const shift = height + Math.sqrt(cutout ** 2 - radius ** 2 / 4);

const inLetter = (a, b) =>
  a * a + b * b <= radius ** 2 &&
  b + radius >= (2 * Math.abs(a) * (radius + height)) / radius &&
  a * a + (b - shift) ** 2 > cutout ** 2;

export default {
  physics: 'rho',
  initial: ({ x1: x, x2: y }) => ({
    rho: inLetter(x - 0.25, y - 0.5) || inLetter(x - 0.45, 0.475 - y) || inLetter(y - 0.5, x - 0.75) ? 2 : 0.5,
  }),
};
