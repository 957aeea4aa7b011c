import type { BitsPerCell } from "../../model/cells.js";
import type { SchemeCounts } from "../../model/counts.js";
import { Arena, type MemoryBudget } from "./arena.js";

/**
 * An exact write count for every cell, bit-sliced: plane p of a block holds bit p of each of its cells' counts.
 * A block gains a plane only when a count carries into it. A plane is the number of the next one, then its bits.
 */
export class WearCounters {
  private readonly planes: Arena;
  /** For each written block, the number of its lowest plane. */
  private readonly heads: Arena;

  constructor(
    private readonly imageWords: number,
    budget: MemoryBudget,
  ) {
    this.planes = new Arena(1 + imageWords, budget);
    this.heads = new Arena(1, budget);
  }

  /** Adds one to each cell set in `carry`, which it uses up. Blocks are numbered from 1. */
  add(block: number, carry: Int32Array): void {
    const { planes, heads, imageWords } = this;
    while (heads.count < block) heads.add();
    let words = heads.segmentOf(block);
    let link = heads.offsetOf(block);
    let pending = 0;
    for (let i = 0; i < imageWords; i++) pending |= carry[i];
    while (pending !== 0) {
      words[link] ||= planes.add();
      const plane = words[link];
      words = planes.segmentOf(plane);
      link = planes.offsetOf(plane);
      pending = 0;
      for (let i = 0; i < imageWords; i++) {
        const sum = words[link + 1 + i] ^ carry[i];
        carry[i] &= ~sum;
        words[link + 1 + i] = sum;
        pending |= carry[i];
      }
    }
  }

  summarise(dataBits: number, bitsPerCell: BitsPerCell, counts: SchemeCounts): void {
    const { planes, heads, imageWords } = this;
    const writes = new Float64Array(32 * imageWords);
    for (let block = 1; block <= heads.count; block++) {
      writes.fill(0);
      let plane = heads.segmentOf(block)[heads.offsetOf(block)];
      for (let weight = 1; plane !== 0; weight *= 2) {
        const words = planes.segmentOf(plane);
        const at = planes.offsetOf(plane);
        for (let bit = 0; bit < writes.length; bit += bitsPerCell) {
          writes[bit] += weight * ((words[at + 1 + (bit >>> 5)] >>> bit) & 1);
        }
        plane = words[at];
      }
      for (let cell = 0; cell < counts.writesByCell.length; cell++) {
        const region = cell * bitsPerCell < dataBits ? 0 : 1;
        counts.writesByCell[cell] += writes[cell * bitsPerCell];
        counts.hottest[region] = Math.max(counts.hottest[region], writes[cell * bitsPerCell]);
      }
    }
  }
}
