// Any cut or mutated file gives a result or a refusal. A hang, or a wish for too much memory, fails the test too.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { channelMesh } from '../dist/flow/mesh/channel.js';
import { facesOf } from '../dist/flow/mesh/faces.js';
import { readFits } from '../dist/formats/fits.js';
import { gmshText, readGmsh } from '../dist/formats/gmsh.js';
import { MemoryFiles } from '../dist/formats/memory-files.js';
import { readSu2 } from '../dist/formats/su2.js';
import { curveFromTable, InputError } from '../dist/index.js';
import { parseNamelists } from '../dist/parameters/namelist.js';
import { Settings } from '../dist/parameters/settings.js';
import { decodeText } from '../dist/parameters/text.js';
import { tableFigure } from '../dist/plot/tables.js';
import { fullSchema } from '../dist/simulation/parameters/schema.js';

const channel = channelMesh({
  channel_x: [0, 1],
  channel_floor: [0, 0.1],
  channel_top: 1,
  channel_cells: [3, 2],
  channel_shape: 'triangles',
});
const gmsh2 = [
  ...gmshText({ ...channel, time: 0, cellValues: { rho: new Float64Array(12).fill(2) }, nodeValues: {} }),
].join('');
const gmsh4 = `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 "wall"\n$EndPhysicalNames\n$Entities\n0 1 1 0\n1 0 0 0 1 1 0 1 7 0\n1 0 0 0 1 1 0 0 1 1\n$EndEntities
$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n1 0 0\n0 1 0\n$EndNodes\n$Elements\n2 4 1 4\n1 1 1 3\n1 1 2\n2 2 3\n3 3 1\n2 1 2 1\n4 1 3 2\n$EndElements\n`;
const su2 =
  'NDIME= 2\nNELEM= 1\n9 0 1 2 3 0\nNPOIN= 4\n0 0 0\n1 0 1\n1 1 2\n0 1 3\nNMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 4\n3 0 1\n3 1 2\n3 2 3\n3 3 0\n';

const meshBy = (read) => (bytes) => {
  const mesh = read(bytes, 'a');
  return { nodes: mesh.nodes, faces: facesOf(mesh, 'a') };
};
const corpus = process.env.ALFVEN_CORPUS;
const parsers = [
  ['Gmsh 2.2', gmsh2, meshBy(readGmsh)],
  ['Gmsh 4.1', gmsh4, meshBy(readGmsh)],
  ['SU2', su2, meshBy(readSu2)],
  [
    'a cooling table',
    'log T, log L\n4.0, -23\n5.0, -21.5\n6.0, -22\n7.0, -22.7\n',
    (bytes) => curveFromTable(decodeText(bytes, 'a'), 'a'),
  ],
  [
    'a log',
    'it global_time rho\n0 0.0 1.5\n1 0.1 1.25\n2 0.2 1.0\n',
    (bytes) => tableFigure(new MemoryFiles({ a: bytes }), ['a'], undefined, {}).length > 0,
  ],
  [
    'a namelist',
    readFileSync(new URL('../examples/mhd-orszag-tang-2d/amrvac.par', import.meta.url), 'utf8'),
    (bytes) => {
      const settings = new Settings(fullSchema);
      settings.read(parseNamelists(decodeText(bytes, 'a'), 'a'), () => {});
      return settings.values().time_max;
    },
  ],
];
const header = [
  'SIMPLE  = T',
  'BITPIX  = -64',
  'NAXIS   = 2',
  'NAXIS1  = 2',
  'NAXIS2  = 2',
  ...['CDELT', 'CRVAL', 'CRPIX'].flatMap((key) => [`${key}1  = 1`, `${key}2  = 1`]),
  'END',
]
  .map((card) => card.padEnd(80))
  .join('');
const binaries = [
  ['FITS', Buffer.from(header.padEnd(2880).padEnd(5760, '\0')), (bytes) => readFits(bytes, 'a'), 960],
  ...(corpus
    ? [
        [
          'binary Gmsh',
          readFileSync(join(corpus, 'meshes/wedge-tri-binary.msh')),
          (bytes) => readGmsh(bytes, 'a'),
          1500,
        ],
      ]
    : []),
];

const inserts = [
  '',
  ' ',
  '\n',
  '-',
  '9999999999',
  '-1',
  '1e400',
  'NaN',
  '"',
  "'",
  '&',
  '/',
  '(',
  '*',
  '$End',
  '\0',
  '\xff\xff\xff\x7f',
  '0.5',
];

test.each([...parsers, ...binaries])('%s survives damage', (_, content, read, reach = content.length) => {
  const whole = Buffer.from(content);
  read(whole);
  const edit = fc.tuple(fc.nat(reach), fc.oneof(fc.nat(4), fc.constant(1e9)), fc.constantFrom(...inserts));
  const survives = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const damaged = edits.reduce(
      (bytes, [at, cut, text]) =>
        Buffer.concat([bytes.subarray(0, at), Buffer.from(text, 'latin1'), bytes.subarray(at + cut)]),
      whole,
    );
    try {
      read(damaged);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(survives, { seed: 13, numRuns: whole.length > 10_000 ? 200 : 1000 });
});

test.each(parsers)('%s reads the same however it is saved', (name, text, read) => {
  const saved = [
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    `\ufeff${text}`,
    text.replaceAll(' ', ' \t'),
    text.replaceAll('\n', '  \n'),
    text.trimEnd(),
    `% Made by hand\n\n${text}`,
  ];
  if (name !== 'a log') saved.push(Buffer.from(`\ufeff${text}`, 'utf16le'));
  for (const content of saved) expect(read(Buffer.from(content))).toEqual(read(Buffer.from(text)));
});

test("an SU2 mesh's comments, line ends, blanks and Fortran exponents change nothing", () => {
  const read = (text) => readSu2(new TextEncoder().encode(text), 'a');
  const saved = [
    su2.replaceAll('\n', '% 1 2\r\n%\r\n\r\n'),
    su2.replaceAll('\n', '\r').trimEnd(),
    su2.replace(/(\d) /g, '$1\u00a0\t'),
    su2.replace('1 1 2', '1.0D0 +10e-1 2'),
  ];
  for (const text of saved) expect(read(text)).toEqual(read(su2));
});
