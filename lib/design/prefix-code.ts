import { ceilLog2, popcount } from "../model/bits.js";
import { masksOf, spanOf } from "./codebook.js";

/** Keeps the table that decodes a code within 2^20 entries. */
export const MAX_PREFIX_EXTRA_BITS = 4;

/** A code in which writing a word may leave some bits as they are. */
export interface WordCode {
  readonly codeBits: number;
  /** For each word: its codes, and the bits that it does not write. */
  readonly codes: readonly (readonly number[])[];
  readonly keptBits: readonly number[];
}

/**
 * Mirhoseini's data-aware code. A frequent word writes its prefix alone; any other writes the all-ones prefix and a
 * complement code. The prefixes with the fewest ones go to the most frequent words, the lower prefix first.
 *
 *     bit 0  | prefix | word, its parts plain or inverted | a flag for each part |
 */
export function prefixCode(wordBits: number, frequent: readonly number[], parts: readonly number[]): WordCode {
  const prefixBits = ceilLog2(frequent.length + 1);
  const codeBits = prefixBits + wordBits + parts.length;
  const other = (1 << prefixBits) - 1;
  const prefixes = Array.from({ length: other }, (_, prefix) => prefix).sort((a, b) => popcount(a) - popcount(b));
  const span = spanOf(wordBits, masksOf(parts));
  const ranks = Array.from({ length: 1 << wordBits }, (_, word) => frequent.indexOf(word));
  return {
    codeBits,
    codes: ranks.map((rank, word) =>
      rank >= 0 ? [prefixes[rank]] : span.map((code) => other | ((code ^ word) << prefixBits)),
    ),
    keptBits: ranks.map((rank) => (rank >= 0 ? (1 << codeBits) - 1 - other : 0)),
  };
}
