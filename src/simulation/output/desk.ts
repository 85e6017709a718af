/** Writing files from many ranks, so that each appears under its name only when it is whole. */

import type { Chunk, Document, Patch } from '../../formats/document.ts';
import { encode, type Files } from '../../formats/files.ts';
import type { Rows } from '../../formats/rows.ts';
import { rowChunks } from '../../formats/rows.ts';
import { alone, gatherOneEach, type Ranks } from '../../ranks/ranks.ts';

export class Desk {
  readonly files: Files;
  readonly ranks: Ranks;

  constructor(files: Files, ranks: Ranks) {
    this.files = files;
    this.ranks = ranks;
  }

  get isFirst(): boolean {
    return this.ranks.rank === 0;
  }

  /** For a file that this rank writes by itself. */
  get solo(): Desk {
    return new Desk(this.files, alone);
  }

  /** All ranks add their chunks. `beforeNaming` runs on the first once they have. */
  write(path: string, chunks: Iterable<Chunk>, beforeNaming?: () => void): void {
    const { files, ranks } = this;
    const draft = `${path}.part`;
    try {
      if (this.isFirst) files.create(draft);
      gatherOneEach(ranks, 0);
      const writer = files.openForWriting(draft);
      try {
        for (const { offset, bytes } of chunks) writer.write(offset, bytes);
      } finally {
        writer.close();
      }
      gatherOneEach(ranks, 0);
      if (this.isFirst) {
        beforeNaming?.();
        files.rename(draft, path);
      }
      // No rank may go on to end the job before the file has its name.
      gatherOneEach(ranks, 0);
    } catch (error) {
      files.remove(draft);
      throw error;
    }
  }

  /** `patches` are this rank's, each with its number in the document. */
  writeDocument(path: string, document: Document, patches: Iterable<readonly [number, Patch]>): void {
    const frame = this.isFirst ? document.frame : [];
    function* chunks(): Generator<Chunk> {
      yield* frame;
      for (const [number, patch] of patches) yield* document.chunksOf(patch, number);
    }
    this.write(path, chunks());
  }

  writeRows(path: string, rows: Rows): void {
    this.write(path, rowChunks(rows, gatherOneEach(this.ranks, rows.values.length), this.ranks.rank));
  }

  /** On the first rank only. */
  writeText(path: string, text: () => string): void {
    if (this.isFirst) this.solo.write(path, [{ offset: 0, bytes: encode(text()) }]);
  }
}
