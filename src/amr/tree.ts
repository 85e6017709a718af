/**
 * The tree of blocks. Every rank holds all of it, as one whole number for each node. A node becomes an object only
 * when it is asked for.
 */
import { firstWhere } from '../maths/search.ts';
import { range } from '../maths/vector.ts';
import { blocksAcross, type Domain } from './domain.ts';

export type Index = readonly [number, number, number];

/** For each node, the `id` of its first child; or for a leaf, the complement of its order. Siblings follow one another. */
interface Storage {
  entries: Int32Array;
  readonly siblings: number;
  /** The objects that have been made since the tree last forgot some. */
  made: number;
}

export class TreeNode {
  /** It stays the same for as long as the node is in the tree. */
  readonly id: number;
  readonly level: number;
  /** Among the blocks of its level, from 0. */
  readonly index: Index;
  readonly parent: TreeNode | undefined;
  /** Its children, if they have been asked for. */
  knownChildren: TreeNode[] | undefined;
  private readonly storage: Storage;

  constructor(storage: Storage, id: number, level: number, index: Index, parent?: TreeNode) {
    this.storage = storage;
    this.id = id;
    this.level = level;
    this.index = index;
    this.parent = parent;
    storage.made++;
  }

  /** The first axis runs fastest. */
  get children(): TreeNode[] | undefined {
    const { storage, knownChildren } = this;
    if (knownChildren || storage.entries[this.id] < 0) return knownChildren;
    const [[i, j, k], children] = [this.index, [] as TreeNode[]];
    for (let c = 0; c < storage.siblings; c++) {
      const index: Index = [2 * i + (c & 1), 2 * j + ((c >> 1) & 1), 2 * k + (c >> 2)];
      children.push(new TreeNode(storage, storage.entries[this.id] + c, this.level + 1, index, this));
    }
    this.knownChildren = children;
    return children;
  }

  /** A leaf's place along the Morton curve. */
  get order(): number {
    return ~this.storage.entries[this.id];
  }
}

export type Place = Pick<TreeNode, 'level' | 'index'>;

/** A node as plain numbers. */
export type NodeVisit = (id: number, level: number, i: number, j: number, k: number) => void;

/** A step to one of the 3ᴰ − 1 neighbours. */
export interface Direction {
  readonly id: number;
  readonly step: Index;
  /** The axis of a face; undefined for an edge or a corner. */
  readonly axis: number | undefined;
}

export function directionOf(step: Index): Direction {
  const moving = range(3).filter((axis) => step[axis] !== 0);
  return { id: 13 + step[0] + 3 * step[1] + 9 * step[2], step, axis: moving.length === 1 ? moving[0] : undefined };
}

/** The places in a grid of its points along the Morton curve, which has the first axis in the lowest bit. */
function mortonCurve([nx, ny, nz]: Index): Int32Array {
  const places = new Int32Array(nx * ny * nz);
  let count = 0;
  const descend = (size: number, i: number, j: number, k: number): void => {
    if (i >= nx || j >= ny || k >= nz) return;
    if (size === 1) places[count++] = i + nx * (j + ny * k);
    for (let c = 0, half = size / 2; c < 8 && size > 1; c++)
      descend(half, i + half * (c & 1), j + half * ((c >> 1) & 1), k + half * (c >> 2));
  };
  descend(2 ** Math.ceil(Math.log2(Math.max(nx, ny, nz))), 0, 0, 0);
  return places;
}

export class Tree {
  readonly domain: Domain;
  /** Faces come first. */
  readonly directions: readonly Direction[];
  leafCount = 0;
  /** The leaves on each level, from the first. */
  readonly levelCounts: number[];
  private readonly storage: Storage;
  private readonly rootCounts: Index;
  /** A root's `id` is its place in their grid. These are in Morton order. */
  private readonly rootIds: Int32Array;
  private knownRoots: (TreeNode | undefined)[];
  private knownLeaves: TreeNode[] | undefined;
  private used: number;
  /** The first `id` of each family that has merged. */
  private readonly free: number[] = [];

  constructor(domain: Domain) {
    const dimensions = domain.axes.length;
    const [nx, ny = 1, nz = 1] = domain.axes.map((axis) => blocksAcross(axis, 1));
    this.domain = domain;
    this.rootCounts = [nx, ny, nz];
    this.rootIds = mortonCurve(this.rootCounts);
    this.used = this.rootIds.length;
    this.knownRoots = Array(this.used);
    this.storage = { entries: new Int32Array(this.used).fill(-1), siblings: 2 ** dimensions, made: 0 };
    this.levelCounts = Array(domain.levels).fill(0);
    this.directions = range(27)
      .map((k) => directionOf([(k % 3) - 1, (Math.floor(k / 3) % 3) - 1, Math.floor(k / 9) - 1]))
      .filter(({ id, step }) => id !== 13 && step.every((move, axis) => move === 0 || axis < dimensions))
      .sort((a, b) => Number(a.axis === undefined) - Number(b.axis === undefined));
    this.renumber();
  }

  /** No `id` is as large. */
  get capacity(): number {
    return this.storage.entries.length;
  }

  get objectsMade(): number {
    return this.storage.made;
  }

  /** In Morton order. This and the next two make objects of all nodes that they give. */
  get roots(): TreeNode[] {
    return Array.from(this.rootIds, (id) => this.root(id));
  }

  get leaves(): readonly TreeNode[] {
    this.knownLeaves ??= this.leavesBetween(0, this.leafCount);
    return this.knownLeaves;
  }

  /** Depth first, parents before their children. */
  walk(visit: (node: TreeNode) => void, nodes: readonly TreeNode[] = this.roots): void {
    for (const node of nodes) {
      visit(node);
      if (node.children) this.walk(visit, node.children);
    }
  }

  /** In the same order, without making any object. */
  scan(visit: NodeVisit): void {
    const [{ entries, siblings }, [nx, ny]] = [this.storage, this.rootCounts];
    const descend: NodeVisit = (id, level, i, j, k) => {
      visit(id, level, i, j, k);
      for (let c = 0, first = entries[id]; c < siblings && first >= 0; c++)
        descend(first + c, level + 1, 2 * i + (c & 1), 2 * j + ((c >> 1) & 1), 2 * k + (c >> 2));
    };
    for (const id of this.rootIds) descend(id, 1, id % nx, Math.floor(id / nx) % ny, Math.floor(id / (nx * ny)));
  }

  /** Negative for a leaf. */
  firstChild(id: number): number {
    return this.storage.entries[id];
  }

  /** Those from the order `first` up to, but without, `end`. */
  leavesBetween(first: number, end: number): TreeNode[] {
    const [{ rootIds }, { entries, siblings }, leaves] = [this, this.storage, [] as TreeNode[]];
    const lastOrder = (id: number): number => (entries[id] < 0 ? ~entries[id] : lastOrder(entries[id] + siblings - 1));
    const collect = (node: TreeNode): void => {
      if (leaves.length >= end - first || (leaves.length === 0 && lastOrder(node.id) < first)) return;
      if (node.children) for (const child of node.children) collect(child);
      else leaves.push(node);
    };
    const start = firstWhere(rootIds.length, (place) => lastOrder(rootIds[place]) >= first);
    for (let place = start; leaves.length < end - first; place++) collect(this.root(rootIds[place]));
    return leaves;
  }

  split(node: TreeNode): TreeNode[] {
    const { storage } = this;
    const first = this.free.pop() ?? this.used;
    this.used = Math.max(this.used, first + storage.siblings);
    if (this.used > storage.entries.length) {
      const larger = new Int32Array(Math.ceil(1.25 * this.used));
      larger.set(storage.entries);
      storage.entries = larger;
    }
    storage.entries.fill(-1, first, first + storage.siblings)[node.id] = first;
    return node.children as TreeNode[];
  }

  /** Its children have to be leaves. */
  merge(parent: TreeNode): void {
    this.free.push(this.storage.entries[parent.id]);
    this.storage.entries[parent.id] = -1;
    parent.knownChildren = undefined;
  }

  /** Brings the leaves' orders and counts up to date after splits and merges. */
  renumber(): void {
    const [{ entries, siblings }, levelCounts] = [this.storage, this.levelCounts.fill(0)];
    let order = 0;
    const descend = (id: number, depth: number): void => {
      for (let c = 0, first = entries[id]; c < siblings && first >= 0; c++) descend(first + c, depth + 1);
      if (entries[id] >= 0) return;
      entries[id] = ~order++;
      levelCounts[depth]++;
    };
    for (const id of this.rootIds) descend(id, 0);
    this.leafCount = order;
    this.knownLeaves = undefined;
  }

  /** Lets go of all objects but some leaves, their ancestors, and the siblings of both. */
  forgetAllBut(leaves: readonly TreeNode[]): void {
    const kept = new Set(leaves);
    for (const node of kept) if (node.parent) kept.add(node.parent);
    this.knownRoots = Array(this.rootIds.length);
    for (const node of kept) {
      if (!node.parent) this.knownRoots[node.id] = node;
      for (const child of node.knownChildren ?? []) if (!kept.has(child)) child.knownChildren = undefined;
    }
    this.knownLeaves = undefined;
    this.storage.made = 0;
  }

  crossesPole({ level, index }: Place, { step }: Direction): boolean {
    const { pole } = this.domain;
    if (pole === undefined) return false;
    const next = index[pole.axis] + step[pole.axis];
    return next < 0 ? pole.sides[0] : next === this.rootCounts[pole.axis] << (level - 1) && pole.sides[1];
  }

  /** The index, on the node's level, of the block one step away; −1 along an axis that ends there. */
  indexBeside(node: Place, direction: Direction, axis: number): number {
    const { pole, axes } = this.domain;
    const count = this.rootCounts[axis] << (node.level - 1);
    let next = node.index[axis] + direction.step[axis];
    if (pole !== undefined && this.crossesPole(node, direction)) {
      if (axis === pole.axis) return node.index[axis];
      if (axis === pole.around) next += count / 2;
    }
    if (next >= 0 && next < count) return next;
    return axes[axis].periodic ? (next + count) % count : -1;
  }

  /** The node of the same level one step away, or the coarser leaf that covers it; undefined beyond a physical boundary. */
  neighbour(node: TreeNode, direction: Direction): TreeNode | undefined {
    const i = this.indexBeside(node, direction, 0);
    const j = direction.step[1] === 0 && !this.domain.pole ? node.index[1] : this.indexBeside(node, direction, 1);
    const k = direction.step[2] === 0 && !this.domain.pole ? node.index[2] : this.indexBeside(node, direction, 2);
    return (i | j | k) < 0 ? undefined : this.find(node.level, i, j, k);
  }

  /** The node with an index on a level, or the leaf that covers it. */
  find(level: number, i: number, j: number, k: number): TreeNode {
    let shift = level - 1;
    let node = this.root((i >> shift) + this.rootCounts[0] * ((j >> shift) + this.rootCounts[1] * (k >> shift)));
    while (shift-- > 0) {
      const { children } = node;
      if (!children) break;
      node = children[((i >> shift) & 1) + 2 * ((j >> shift) & 1) + 4 * ((k >> shift) & 1)];
    }
    return node;
  }

  /** Whether child number `child` of the node one step away touches `node`. */
  childTouches(node: TreeNode, direction: Direction, child: number): boolean {
    const mirrored = this.crossesPole(node, direction) ? this.domain.pole?.axis : undefined;
    for (let axis = 0; axis < 3; axis++) {
      const step = axis === mirrored ? -direction.step[axis] : direction.step[axis];
      if (step !== 0 && ((child >> axis) & 1) !== (step < 0 ? 1 : 0)) return false;
    }
    return true;
  }

  private root(id: number): TreeNode {
    const known = this.knownRoots[id];
    if (known) return known;
    const [nx, ny] = this.rootCounts;
    const node = new TreeNode(this.storage, id, 1, [id % nx, Math.floor(id / nx) % ny, Math.floor(id / (nx * ny))]);
    this.knownRoots[id] = node;
    return node;
  }
}
