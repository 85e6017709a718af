import { range, sum } from '../maths/vector.ts';
import { excerpt } from '../parameters/errors.ts';
import type { MeshWithValues, NamedValues } from './cell-mesh.ts';
import { cellCount, cellSlots, faceSlots, MeshDraft } from './cell-mesh.ts';
import type { Shape } from './cell-shapes.ts';
import { shapeOfType, shapeWith, usableShapes } from './cell-shapes.ts';
import { Cursor } from './cursor.ts';

/** Gmsh's .msh files: versions 2.2 and 4.1 are read, as text or binary, and 2.2 is written. */

const shapeOf = (cursor: Cursor, type: number): Shape =>
  shapeOfType('gmshType', type) ??
  cursor.refuse(`has elements of Gmsh's type ${type}. Only ${usableShapes} can be used`);

function oldNodes(cursor: Cursor, draft: MeshDraft): void {
  for (let left = cursor.counted(Number(cursor.line())); left > 0; left--)
    draft.addNode(cursor.int(), cursor.real(), cursor.real(), cursor.real());
}

function oldElement(cursor: Cursor, draft: MeshDraft, type: number, tagCount: number): void {
  const { dimensions, corners } = shapeOf(cursor, type);
  const group = cursor.several(tagCount, cursor.int)[0] ?? 0;
  draft.addElement(dimensions, cursor.several(corners, cursor.int), group);
}

function oldElements(cursor: Cursor, draft: MeshDraft): void {
  for (let left = cursor.counted(Number(cursor.line())); left > 0; ) {
    const first = cursor.int();
    const second = cursor.int();
    const tagCount = cursor.int();
    if (!cursor.isBinary) oldElement(cursor, draft, second, tagCount);
    else
      for (let k = cursor.counted(second); k > 0; k--) {
        cursor.int();
        oldElement(cursor, draft, first, tagCount);
      }
    left -= cursor.isBinary ? second : 1;
  }
}

/** The physical groups of each entity, under "dimension tag". */
function entityGroups(cursor: Cursor): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [dimension, count] of cursor.several(4, cursor.size).entries())
    for (let left = cursor.counted(count); left > 0; left--) {
      const tag = cursor.int();
      cursor.several(dimension === 0 ? 3 : 6, cursor.real);
      groups.set(`${dimension} ${tag}`, cursor.several(cursor.size(), cursor.int).map(Math.abs));
      if (dimension > 0) cursor.several(cursor.size(), cursor.int);
    }
  return groups;
}

function eachEntityBlock(
  cursor: Cursor,
  read: (dimension: number, tag: number, kind: number, count: number) => void,
): void {
  for (let left = cursor.counted(cursor.several(4, cursor.size)[0]); left > 0; left--)
    read(cursor.int(), cursor.int(), cursor.int(), cursor.counted(cursor.size()));
}

/** A section of values, if it is a scalar for things that are numbered 1, 2, 3 and so on. */
function dataIn(cursor: Cursor): { name: string; time: number; values?: Float64Array } {
  const [[name = ''], [time = '0'], [, components, count]] = range(3).map(() =>
    range(cursor.counted(Number(cursor.line()))).map(() => cursor.line() ?? ''),
  );
  const head = { name: name.replaceAll('"', ''), time: Number(time) };
  if (components !== '1') return head;
  const values = new Float64Array(cursor.counted(Number(count)));
  for (let k = 0; k < values.length; k++) {
    if (cursor.int() !== k + 1) return head;
    values[k] = cursor.real();
  }
  return { ...head, values };
}

export function readGmsh(bytes: Uint8Array, file: string): MeshWithValues {
  const [cursor, draft, names] = [Cursor.overText(bytes, file), new MeshDraft(file), new Map<string, string>()];
  const data: Record<string, [string, Float64Array][]> = { $elementdata: [], $nodedata: [] };
  let [version, time, groups] = ['', 0, new Map<string, number[]>()];
  for (let line = cursor.line(); line !== undefined; line = cursor.line()) {
    const section = line.toLowerCase();
    if (!section.startsWith('$')) continue;
    if (section === '$meshformat') {
      const [number, binary, width] = (cursor.line() ?? '').split(/\s+/);
      if (!/^(2(\.[012])?|4\.1)$/.test(number))
        cursor.refuse(`is of version ${excerpt(number)}. Save it as 4.1 or 2.2`);
      [version, cursor.isBinary] = [number, binary === '1'];
      if (cursor.isBinary && (width !== '8' || cursor.int() !== 1))
        cursor.refuse('is binary, from another kind of machine. Save it as text');
    } else if (version === '') continue;
    else if (section === '$physicalnames')
      for (let left = cursor.counted(Number(cursor.line())); left > 0; left--) {
        const [, dimension, tag, name] = /^(\d)\s+(\d+)\s+"?(.*?)"?$/.exec(cursor.line() ?? '') ?? [];
        names.set(`${dimension} ${tag}`, name);
      }
    else if (section === '$partitionedentities') cursor.refuse('is partitioned. Save it in one piece');
    else if (section === '$entities') groups = entityGroups(cursor);
    else if (section === '$nodes' && version < '4') oldNodes(cursor, draft);
    else if (section === '$elements' && version < '4') oldElements(cursor, draft);
    else if (section === '$nodes')
      eachEntityBlock(cursor, (dimension, _, isParametric, count) => {
        for (const tag of cursor.several(count, cursor.size)) {
          draft.addNode(tag, cursor.real(), cursor.real(), cursor.real());
          if (isParametric) cursor.several(dimension, cursor.real);
        }
      });
    else if (section === '$elements')
      eachEntityBlock(cursor, (entity, tag, type, count) => {
        const [{ dimensions: dimension, corners }, [group = 0, ...others]] = [
          shapeOf(cursor, type),
          groups.get(`${entity} ${tag}`) ?? [],
        ];
        for (let left = count; left > 0; left--) {
          const nodes = cursor.several(1 + corners, cursor.size).slice(1);
          draft.addElement(dimension, nodes, group);
          for (let k = 0; k < others.length; k++) draft.addElement(dimension, nodes, others[k]);
        }
      });
    else if (section in data) {
      const found = dataIn(cursor);
      if (found.values) data[section].push([found.name, found.values]);
      time = found.time;
    }
    while (
      (cursor.line() ?? cursor.refuse(`is cut short in its section ${excerpt(line)}`)).toLowerCase() !==
      `$end${section.slice(1)}`
    );
  }
  if (version === '') draft.refuse('is not a Gmsh mesh: it has no $MeshFormat');
  const mesh = draft.finish((dimension, group) => names.get(`${dimension} ${group}`) ?? String(group));
  const whole = (section: string, count: number): NamedValues =>
    Object.fromEntries(data[section].filter(([, values]) => values.length === count));
  return {
    ...mesh,
    time,
    cellValues: whole('$elementdata', cellCount(mesh)),
    nodeValues: whole('$nodedata', mesh.nodes.length / 3),
  };
}

function batch(from: number, to: number, line: (k: number) => string): string {
  let text = '';
  for (let k = from; k < to; k++) text += `${line(k)}\n`;
  return text;
}

function* lines(count: number, line: (k: number) => string): Generator<string> {
  for (let first = 0; first < count; first += 4096) yield batch(first, Math.min(count, first + 4096), line);
}

/** The text of the file, a few thousand lines at a time. */
export function* gmshText(mesh: MeshWithValues): Generator<string> {
  const { dimensions, nodes, boundaries } = mesh;
  const quoted = (name: string): string => `"${name.replace(/["\p{Cc}]/gu, '_')}"`;
  const names = [
    ...boundaries.map(({ name }, k) => `${dimensions - 1} ${k + 1} ${quoted(name)}`),
    `${dimensions} ${boundaries.length + 1} "fluid"`,
  ];
  yield `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n${names.length}\n${names.join('\n')}\n$EndPhysicalNames\n$Nodes\n${nodes.length / 3}\n`;
  yield* lines(nodes.length / 3, (k) => `${k + 1} ${nodes[3 * k]} ${nodes[3 * k + 1]} ${nodes[3 * k + 2]}`);
  yield `$EndNodes\n$Elements\n${cellCount(mesh) + sum(boundaries.map(({ faces }) => faces.length / faceSlots(mesh)))}\n`;
  let number = 0;
  const elements = (dimension: number, group: number, corners: Int32Array, slots: number): Generator<string> =>
    lines(corners.length / slots, (k) => {
      let count = 0;
      let listed = '';
      while (count < slots && corners[slots * k + count] >= 0) listed += ` ${corners[slots * k + count++] + 1}`;
      return `${++number} ${shapeWith(dimension, count).gmshType} 2 ${group} ${group}${listed}`;
    });
  yield* elements(dimensions, boundaries.length + 1, mesh.cells, cellSlots(mesh));
  for (const [group, { faces }] of boundaries.entries())
    yield* elements(dimensions - 1, group + 1, faces, faceSlots(mesh));
  yield '$EndElements\n';
  for (const [section, fields] of [
    ['ElementData', mesh.cellValues],
    ['NodeData', mesh.nodeValues],
  ] as const)
    for (const [name, values] of Object.entries(fields)) {
      yield `$${section}\n1\n${quoted(name)}\n1\n${mesh.time}\n3\n0\n1\n${values.length}\n`;
      yield* lines(values.length, (k) => `${k + 1} ${values[k]}`);
      yield `$End${section}\n`;
    }
}
