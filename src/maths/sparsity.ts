/** Where the blocks of a sparse matrix lie. */

/** Which blocks there are: for each link (i, j), those at (i, j) and (j, i), as far as this rank has their rows. */
export interface Pattern {
  readonly rows: number;
  /** Those from `rows` on belong to other ranks. */
  readonly columns: number;
  /** Pairs of columns. A link with one that is `columns` or more has no blocks. */
  readonly links: Int32Array;
}

/** The blocks beside the diagonal. Each row has three runs of them: left of the diagonal, right of it, and of other ranks. */
export interface Sparsity {
  readonly count: number;
  readonly starts: Int32Array;
  /** For each end of the links, the block in its row; `count` where there is none. */
  readonly places: Int32Array;
  /** For each block, its column and the block across the diagonal. */
  readonly columns: Int32Array;
  readonly mirrors: Int32Array;
  /** The highest column that a link names, or else the number of rows. */
  readonly reach: number;
}

export function sparsityOf({ rows, columns: known, links }: Pattern): Sparsity {
  const starts = new Int32Array(3 * rows + 1);
  let reach = rows;
  const runs = links.map((row, end) => {
    const column = links[end ^ 1];
    if (row > reach) reach = row;
    if (row >= rows || column >= known) return -1;
    const run = 3 * row + (column < row ? 0 : column < rows ? 1 : 2);
    starts[run + 1]++;
    return run;
  });
  for (let run = 0; run < 3 * rows; run++) starts[run + 1] += starts[run];
  const [next, count] = [starts.slice(), starts[3 * rows]];
  const places = runs.map((run) => (run < 0 ? count : next[run]++));
  const [columns, mirrors] = [new Int32Array(count + 1), new Int32Array(count + 1)];
  places.forEach((place, end) => {
    columns[place] = links[end ^ 1];
    mirrors[place] = places[end ^ 1];
  });
  return { count, starts, places, columns, mirrors, reach };
}

/** For each block right of the diagonal, the one that a backward sweep meets `lead` such blocks later. */
export function earlierUppers({ starts, count }: Sparsity, lead: number): Int32Array {
  const earlier = new Int32Array(count);
  const recent = new Int32Array(lead);
  for (let run = 1, met = 0; run < starts.length; run += 3)
    for (let block = starts[run]; block < starts[run + 1]; block++) {
      earlier[block] = recent[met % lead];
      recent[met++ % lead] = block;
    }
  return earlier;
}
