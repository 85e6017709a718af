/** Draws the text of functions of a cell from a wide grammar of JavaScript. */
import { seeded } from './run.ts';

/** What the drawn functions may read from around them. */
export const surroundings = `
const list = [3, 1, 0.5, -2, 0];
const typed = Float64Array.of(0.25, 1, 4, -1);
const rows = [[1, 2, 3], [4, 5, 6]];
const clouds = [{ x: 0.25, r: 0.125, q: 2 }, { x: 0.75, r: 0.25, q: -1 }, { x: 0.5, r: 0.5, q: 7 }];
const mixed = [1, 'two', null, { q: 4 }, true];
const byLevel = new Map([[1, 10], [2, 20], [0, -5]]);
const marked = new Set([0, 2, NaN]);
const config = { gain: 3, on: true, off: false, mode: 'b', inner: { q: 0.5 }, get twice() { return 2 * this.gain; } };
class Heater { #q = 4; base = 1; rate(x) { return x > 0.5 ? this.#q : this.base; } }
const heater = new Heater();
let changing = 2, unset;
export const change = () => { changing++; unset = 1; };
const fail = () => { throw new Error('no'); };
function clamp(x, low = 0, high = 1) { if (x < low) return low; else if (x > high) return high; return x; }
const power = (x, n) => (n <= 0 ? 1 : x * power(x, n - 1));
const halvings = (x) => (Math.abs(x) > 0.1 && Math.abs(x) < 100 ? 1 + halvings(x / 2) : 0);
const code = (v) => (typeof v === 'number' ? v : v === undefined ? -71 : v === null ? -72 : typeof v === 'boolean' ? 73 + v : typeof v === 'string' ? 80 + v.length : -75);
`;

export function randomHook(seed) {
  const random = seeded(seed * 7919 + 13);
  const below = (n) => Math.floor(n * ((random() * 4096) % 1));
  const one = (choices) => choices[below(choices.length)];
  const pick = (choices) => one(choices)();
  let [names, made] = [['c.x1', 'c.rho', 'c.v1', 'x', 'u', 'c.level'], 0];
  const within = (name, body) => {
    names = [...names, name, name];
    const text = body();
    names = names.slice(0, -2);
    return text;
  };
  const callback = (depth, of = num) => {
    const name = `k${made++}`;
    return `(${name}) => ${within(name, () => of(depth))}`;
  };
  const constant = () =>
    one(['0', '1', '2', '0.5', '3', '(-1)', '0.25', '10', '(-0)', '0.1', 'NaN', 'Infinity', '4', '1']);
  const leaf = () =>
    pick([
      () => one(names),
      () => one(names),
      () => one(names),
      constant,
      () => one(['config.gain', 'changing', 'config.twice', 'list[1]', 'Math.PI']),
    ]);
  const index = (d) =>
    pick([() => `Math.floor(${num(d)})`, () => `(${num(d)}) | 0`, () => 'Math.floor(x * 4)', () => 'u']);
  const array = (d) =>
    pick([
      () => one(['list', 'rows[1]', 'acc']),
      () => `[${num(d)}, ${num(d)}, ${leaf()}]`,
      () => `list.map(${callback(d)})`,
      () => `[...typed, ${num(d)}]`,
      () => `Array.from({ length: 3 }, (_, i) => i * ${num(d)})`,
      () => `(${test(d)} ? rows[0] : rows[1])`,
      () => `Object.values({ a: ${num(d)}, b: 2 })`,
      () => `list.slice(1, -1).concat([${num(d)}], 2)`,
      () => `Array(2).fill(${num(d)})`,
      () => `[1, 2].flatMap((i) => [i, ${num(d)}])`,
    ]);
  const object = (d) =>
    pick([
      () => `{ q: ${num(d)} }`,
      () => `{ q: 1, ...(${test(d)} ? { q: ${num(d)} } : {}) }`,
      () => `{ ...(${test(d)} && { q: ${num(d)} }), r: 1 }`,
      () => `${test(d)} ? box : config.inner`,
      () => `${test(d)} ? { q: ${num(d)} } : ${one(['undefined', 'null', '{}', 'box'])}`,
      () => `clouds.find((cloud) => Math.abs(${num(d)} - cloud.x) < cloud.r)`,
      () => `clouds[${index(d)}]`,
      () => `Object.assign({}, box, ${test(d)} ? { q: 5 } : null)`,
    ]);
  const any = (d) =>
    pick([
      () => num(d),
      () => test(d),
      () => `(${object(d)})?.q`,
      () => `mixed[${index(d)}]`,
      () => `(${test(d)} ? 'a' : 'bc')`,
      () => `(${num(d)} ${one(['&&', '||', '??'])} ${one(['null', 'undefined', 'true', num(d)])})`,
      () => `byLevel.get(${index(d)})`,
      () => `${array(d)}.find(${callback(d, test)})`,
      () => 'unset',
    ]);

  function test(depth) {
    const d = depth - 1;
    if (d < 0) return `(${one(names)} ${one(['<', '>', '<=', '>='])} ${one(['0.5', '1', '0', '0.25', one(names)])})`;
    return pick([
      () => `(${num(d)} ${one(['<', '>', '<=', '>=', '===', '!==', '==', '!='])} ${num(d)})`,
      () => `(${any(d)} ${one(['===', '!==', '==', '!='])} ${one(['null', 'undefined', '0', '1', 'true', leaf()])})`,
      () => `(${test(d)} ${one(['&&', '||', '===', '!=='])} ${test(d)})`,
      () => `(!${any(d)})`,
      () => `${array(d)}.${one(['some', 'every'])}(${callback(d, test)})`,
      () => `${array(d)}.includes(${num(d)})`,
      () => `marked.has(${num(d)})`,
      () => `(typeof ${any(d)} === '${one(['number', 'boolean', 'undefined', 'object'])}')`,
      () => `${one(['Number.isFinite', 'Number.isInteger', 'Number.isNaN', 'isNaN', 'Boolean'])}(${num(d)})`,
      () => `((${object(d)}) === box)`,
      () => `('q' in ((${object(d)}) ?? {}))`,
      () => one(['config.on', 'config.off', "(config.mode === 'b')", '/^[ab]$/.test(config.mode)']),
      () => test(0),
    ]);
  }

  function num(depth) {
    const d = depth - 1;
    if (d < 0) return leaf();
    const arithmetic = () => `(${num(d)} ${one(['+', '-', '*', '/', '+', '*', '%'])} ${num(d)})`;
    return pick([
      arithmetic,
      arithmetic,
      arithmetic,
      leaf,
      () => `(${test(d)} ? ${num(d)} : ${num(d)})`,
      () => `(${one(['-', '+', '~', '~~'])} ${num(d)})`,
      () => `Math.${one(['abs', 'floor', 'ceil', 'round', 'trunc', 'sign', 'sqrt'])}(${num(d)})`,
      () =>
        `Math.${one(['floor', 'round', 'sign', 'ceil'])}(${one(['Math.log2', 'Math.log10', 'Math.exp', 'Math.log', 'Math.sin', 'Math.cbrt', 'Math.tanh'])}(${num(d)}))`,
      () =>
        `Math.floor(${pick([() => `(${num(d)}) ** ${one(['2', '3', '0.5', '(-1)', '1.5', '(1 / 3)', leaf()])}`, () => `${one(['2', '10'])} ** ${num(d)}`, () => `Math.hypot(${num(d)}, ${num(d)})`])} % 1000)`,
      () => `Math.${one(['min', 'max'])}(${pick([() => `${num(d)}, ${num(d)}`, () => `...${array(d)}`])})`,
      () => `(${num(d)} ${one(['& 3', '>> 1', '| 0', '<< 2'])})`,
      () => `code(${any(d)})`,
      () => `code(${any(d)})`,
      () => `(${test(d)} + ${num(d)})`,
      () => `(${one(['list', 'typed', 'acc', `rows[${index(d)}]?.`, array(d)])}[${index(d)}] ?? -3)`,
      () =>
        `${array(d)}.${one(['reduce', 'reduceRight'])}((s, k) => s * 2 + ${within('k', () => num(d))}${one(['', ', 1'])})`,
      () => `${array(d)}.${one(['findIndex', 'findLastIndex'])}(${callback(d, test)})`,
      () => `${array(d)}.indexOf(${num(d)})`,
      () => `(${array(d)}.at(${index(d)}) ?? 9)`,
      () => `${one(['clamp', 'heater.rate', 'bump', 'Number'])}(${num(d)})`,
      () => `power(${num(d)}, ${one(['2', 'config.gain'])})`,
      () => `(${callback(d)})(${num(d)})`,
      () => `(({ q = 6 }) => q)((${object(d)}) ?? {})`,
      () => `(${test(0)} && ${test(0)} ? fail() : ${num(d)})`,
      () =>
        pick([
          () => 'total++',
          () => `(total += ${num(d)})`,
          () => `(box.q ${one(['||=', '&&=', '??=', '*='])} ${num(d)})`,
        ]),
      () =>
        below(5) > 0
          ? leaf()
          : pick([
              () => `(+(${num(d)}).toFixed(1))`,
              () => `halvings(${num(d)})`,
              () => `${array(d)}.filter(${callback(d, test)}).length`,
              () => `[...${array(d)}].sort((a, b) => a - b)[1]`,
              () => `JSON.stringify(${num(d)}).length`,
            ]),
    ]);
  }

  function statement(depth, jumps = []) {
    const d = depth - 1;
    const block = (inner = jumps) => `{ ${statement(d, inner)} ${statement(d, inner)} }`;
    const simple = [
      () => `total ${one(['=', '+=', '-=', '*=', '||=', '&&='])} ${num(1)};`,
      () => `box.${one(['q', 'r'])} = ${num(1)};`,
      () => `acc[${one(['0', '1', 'Math.floor(x * 2)'])}] += ${num(1)};`,
      () => `[total, u] = [u, total];`,
      () => `if (${test(1)}) ${one([`return ${num(1)};`, ...jumps, ...jumps])}`,
      () =>
        `${test(1)} && ${pick([() => `bump(${num(0)})`, () => `(u = ${num(1)})`, () => (below(4) ? 'total--' : 'acc.push(1)')])};`,
      () => `(${test(0)} ? box : other).q = ${num(1)};`,
    ];
    if (d < 0) return pick(simple);
    const [name, looping] = [`i${made++}`, [...jumps, 'break;', 'continue;']];
    return pick([
      () => pick(simple),
      () => `if (${test(2)}) ${block()} else ${block()}`,
      () =>
        `for (let ${name} = 0; ${name} < ${one(['2', '3', 'config.gain'])}; ${name}++) ${within(name, () => block(looping))}`,
      () =>
        `for (const ${name} of ${one(['typed', 'rows[0]', `[${num(1)}, 1]`])}) ${within(name, () => block(looping))}`,
      () => `{ let ${name} = 0; while (list[${name}] > ${one(names)}) ${name}++; total += ${name}; }`,
      () => `{ var ${name} = 2; do ${block(looping)} while (--${name} > 0); }`,
      () => `for (const [${name}, { q }] of clouds.entries()) { total += q * ${name}; ${statement(d, looping)} }`,
      () =>
        `switch (${one(['true', index(0)])}) { case ${one([test(0), '1'])}: ${statement(d, [...jumps, 'break;'])} case 0: ${statement(d, jumps)} break; default: ${statement(d, jumps)} case ${test(0)}: ${statement(d, jumps)} }`,
      () => `${name}: ${block([...jumps, `break ${name};`])}`,
      () =>
        `${name}: for (const j of [1, 2]) for (const k of [3, 4]) { total += j * k; ${statement(d, [...looping, `continue ${name};`])} }`,
      () => `try ${block()} catch { total = 55; }`,
      () => `{ const ${name} = ${num(2)}; ${within(name, () => statement(d, jumps))} }`,
      () => `list.forEach((${name}) => ${within(name, () => block([]))});`,
      () =>
        `{ const later = []; for (let ${name} = 0; ${name} < 2; ${name}++) later.push(() => ${name} + total); ${statement(d, jumps)} total = later[0]() - 2 * later[1](); }`,
    ]);
  }

  return `(c) => { const x = c.x1; let u = c.v1, total = 0; const box = { q: 1 }, other = { q: 2 }, acc = [0, 1];
    const bump = (by) => { total += by; return total; };
    try { ${statement(2)} ${statement(1)} return code(${num(2)}) + total + u + box.q - other.q + (box.r ?? 0) + acc[0] * acc.length; } catch { return -99; } }`;
}
