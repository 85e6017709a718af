/** Gathers the rows of a graph into small groups, along its strongest links. */

import type { Pattern, Sparsity } from './sparsity.ts';

export interface Grouping {
  /** Each row's group, and their number. They keep the order of the rows. */
  readonly groups: Int32Array;
  readonly count: number;
  /** The links between groups, as pairs, each with the sum of the strengths of those that it stands for. */
  readonly links: Int32Array;
  readonly strengths: Float64Array;
  /** For each end of the rows' links, that of the groups'; −1 where there is none. */
  readonly ends: Int32Array;
}

/** Each row takes its strongest free neighbour, or else joins the group of its strongest one. */
function pairsOf(rows: number, links: Int32Array, strengths: Float64Array): Grouping {
  const newest = new Int32Array(rows).fill(-1);
  const earlier = new Int32Array(links.length);
  for (let end = 0; end < links.length; end++) {
    if (links[end] >= rows || links[end ^ 1] >= rows) continue;
    earlier[end] = newest[links[end]];
    newest[links[end]] = end;
  }
  const groups = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    if (groups[row] >= 0) continue;
    let best = -1;
    let most = -1;
    for (let end = newest[row]; end >= 0; end = earlier[end]) {
      const worth = strengths[end >> 1] * (groups[links[end ^ 1]] < 0 ? 4 : 1);
      if (worth <= most) continue;
      best = links[end ^ 1];
      most = worth;
    }
    groups[row] = best >= 0 && groups[best] >= 0 ? groups[best] : count++;
    if (best >= 0) groups[best] = groups[row];
  }
  return linked(groups, count, links, strengths);
}

function linked(groups: Int32Array, count: number, links: Int32Array, strengths: Float64Array): Grouping {
  const ends = new Int32Array(links.length).fill(-1);
  const pairs = new Int32Array(links.length);
  const sums = new Float64Array(links.length / 2);
  const newest = new Int32Array(count).fill(-1);
  const earlier = new Int32Array(sums.length);
  let found = 0;
  for (let end = 0; end < links.length; end++) {
    if (links[end] >= groups.length || links[end ^ 1] >= groups.length) continue;
    const low = groups[links[end]];
    const high = groups[links[end ^ 1]];
    if (low >= high) continue;
    let link = newest[low];
    while (link >= 0 && pairs[2 * link + 1] !== high) link = earlier[link];
    if (link < 0) {
      link = found++;
      pairs[2 * link] = low;
      pairs[2 * link + 1] = high;
      earlier[link] = newest[low];
      newest[low] = link;
    }
    sums[link] += strengths[end >> 1];
    ends[end] = 2 * link;
    ends[end ^ 1] = 2 * link + 1;
  }
  return { groups, count, links: pairs.slice(0, 2 * found), strengths: sums.slice(0, found), ends };
}

/** Pairs of pairs. `links` holds two rows for each link; one with a row past `rows` does not count. */
export function groupsOf(rows: number, links: Int32Array, strengths: Float64Array): Grouping {
  const first = pairsOf(rows, links, strengths);
  const second = pairsOf(first.count, first.links, first.strengths);
  return {
    ...second,
    groups: first.groups.map((pair) => second.groups[pair]),
    ends: first.ends.map((end) => (end < 0 ? -1 : second.ends[end])),
  };
}

/** For each block of a matrix, as it is stored, the block of the groups' matrix that it adds to. Other ranks' go to the spare one. */
export function coarseBlocksOf(
  { groups, ends }: Grouping,
  { rows, links }: Pattern,
  fine: Sparsity,
  coarse: Sparsity,
): Int32Array {
  const blocks = new Int32Array(fine.count + 1 + rows).fill(coarse.count);
  const diagonals = groups.map((group) => coarse.count + 1 + group);
  blocks.set(diagonals, fine.count + 1);
  links.forEach((row, end) => {
    if (row < rows && links[end ^ 1] < rows)
      blocks[fine.places[end]] = ends[end] < 0 ? diagonals[row] : coarse.places[ends[end]];
  });
  return blocks;
}
