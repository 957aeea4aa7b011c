import { copyItems } from "../../model/block.js";
import { GOLDEN, hashAddress } from "../../model/hash.js";
import type { MemoryBudget } from "./arena.js";

/** An entry is four words: the halves of the block's address, then these. */
export const CONTENT = 2;
export const IMAGES = 3;
const ENTRY_WORDS = 4;

/** Maps a block's address to the numbers of its content and its stored images, by open addressing. */
export class BlockTable {
  entries: Int32Array;
  private sizeBits = 10;
  private count = 0;

  constructor(private readonly budget: MemoryBudget) {
    this.entries = budget.allocate(ENTRY_WORDS << this.sizeBits);
  }

  /** The offset of the block's entry. Its CONTENT is 0 when the block has not been seen. */
  find(low: number, high: number): number {
    const { entries } = this;
    // The product's top bits, so that the blocks of one shard still spread over the table.
    let at = (Math.imul(hashAddress(low, high), GOLDEN) >>> (32 - this.sizeBits)) * ENTRY_WORDS;
    while (entries[at + CONTENT] !== 0 && (entries[at] !== (low | 0) || entries[at + 1] !== (high | 0))) {
      at = (at + ENTRY_WORDS) % entries.length;
    }
    return at;
  }

  /** Adds a block that has not been seen, and gives the offset of its entry. */
  add(low: number, high: number, content: number): number {
    if (++this.count > 0.8 * 2 ** this.sizeBits) this.grow();
    const at = this.find(low, high);
    this.entries[at] = low;
    this.entries[at + 1] = high;
    this.entries[at + CONTENT] = content;
    return at;
  }

  private grow(): void {
    const old = this.entries;
    this.entries = this.budget.allocate(2 * old.length);
    this.sizeBits++;
    for (let at = 0; at < old.length; at += ENTRY_WORDS) {
      if (old[at + CONTENT] !== 0) copyItems(old, at, this.entries, this.find(old[at], old[at + 1]), ENTRY_WORDS);
    }
    this.budget.release(old);
  }
}
