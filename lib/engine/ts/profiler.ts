import { type Block, LINE_BYTES, LINE_WORDS } from "../../model/block.js";
import { DEDUP_SIZES, newProfileCounts, type ProfileCounts, TOP_BITS, ZERO_SIZES } from "../../model/counts.js";
import { topBitsAreEqual } from "../../schemes/coset/word-level.js";

/** Counts what the written lines look like. */
export class Profiler {
  readonly counts: ProfileCounts = newProfileCounts();
  private readonly merged = new Uint8Array(LINE_BYTES);

  add(content: Block): void {
    const { counts, merged } = this;
    for (const value of content.halves) counts.values[value]++;
    for (let line = 0; line * LINE_BYTES < content.bytes.length; line++) {
      for (let i = 0; i < TOP_BITS.length; i++)
        counts.wordLevel[i] += Number(topBitsAreEqual(content.words, line * LINE_WORDS, TOP_BITS[i]));
      for (let i = 0; i < LINE_BYTES; i++) merged[i] = content.bytes[line * LINE_BYTES + i];
      // Each round ORs neighbours together, which doubles the size that an entry stands for.
      for (let round = 0; round < ZERO_SIZES.length; round++) {
        const blocks = LINE_BYTES >>> round;
        let nonZero = 0;
        for (let i = 0; i < blocks; i++) nonZero += Number(merged[i] !== 0);
        counts.zeroBlocks[round] += blocks - nonZero;
        if (round < DEDUP_SIZES.length && nonZero > 0)
          counts.dedupBytes[round] += Math.min(blocks / 8 + (nonZero << round), LINE_BYTES);
        for (let i = 0; i < blocks >>> 1; i++) merged[i] = merged[2 * i] | merged[2 * i + 1];
      }
    }
  }
}
