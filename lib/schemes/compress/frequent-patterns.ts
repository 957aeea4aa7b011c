import { ImageError } from "../../errors.js";
import { type Block, LINE_WORDS } from "../../model/block.js";
import type { LineCompressor, Payload } from "./payload.js";

const ZERO_RUN = 0b000;
const NIBBLE = 0b001;
const BYTE = 0b010;
const HALF = 0b011;
const PADDED_HALF = 0b100;
const TWO_BYTES = 0b101;
const REPEATED_BYTE = 0b110;
const UNCOMPRESSED = 0b111;

/** The bits that follow each prefix. */
const FIELD_BITS = [3, 4, 8, 16, 16, 16, 8, 0];
const MAX_RUN = 8;

function extend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** The word that a prefix and its field stand for. Only the field's own bits count. */
function wordOf(prefix: number, field: number): number {
  if (prefix === PADDED_HALF) return field << 16;
  if (prefix === TWO_BYTES) return (extend(field >>> 8, 8) << 16) | (extend(field, 8) & 0xffff);
  if (prefix === REPEATED_BYTE) return Math.imul(field & 0xff, 0x01010101);
  return extend(field, FIELD_BITS[prefix]);
}

function fieldOf(prefix: number, word: number): number {
  if (prefix === PADDED_HALF) return word >>> 16;
  return prefix === TWO_BYTES ? ((word >>> 8) & 0xff00) | (word & 0xff) : word;
}

/** From the shortest field to the longest. */
const PATTERNS = [NIBBLE, BYTE, REPEATED_BYTE, HALF, PADDED_HALF, TWO_BYTES];

function prefixOf(word: number): number {
  if (word === 0) return ZERO_RUN;
  for (const prefix of PATTERNS) if (wordOf(prefix, fieldOf(prefix, word)) === word) return prefix;
  return UNCOMPRESSED;
}

/**
 * Frequent pattern compression on 32-bit words.
 *
 *     tag 1   | a 3-bit prefix and its field, for each word or run of zero words | the uncompressed words |
 */
export class FrequentPatterns implements LineCompressor {
  readonly forms = ["raw", "fpc"];

  compress({ words }: Block, payload: Payload): void {
    let isUncompressed = 0;
    payload.start(1);
    for (let i = 0; i < LINE_WORDS; ) {
      const prefix = prefixOf(words[i]);
      let run = 1;
      while (prefix === ZERO_RUN && run < MAX_RUN && i + run < LINE_WORDS && words[i + run] === 0) run++;
      payload.writeBits(prefix, 3);
      payload.writeBits(prefix === ZERO_RUN ? run - 1 : fieldOf(prefix, words[i]), FIELD_BITS[prefix]);
      if (prefix === UNCOMPRESSED) isUncompressed |= 1 << i;
      i += run;
    }
    for (let i = 0; i < LINE_WORDS; i++) if ((isUncompressed >>> i) & 1) payload.writeRaw(words[i], 4);
  }

  decompress(payload: Payload, { words }: Block): void {
    let isUncompressed = 0;
    words.fill(0);
    for (let i = 0; i < LINE_WORDS; i++) {
      const prefix = payload.readBits(3);
      const field = payload.readBits(FIELD_BITS[prefix]);
      if (prefix === ZERO_RUN) i += field;
      else if (prefix === UNCOMPRESSED) isUncompressed |= 1 << i;
      else words[i] = wordOf(prefix, field);
      if (i >= LINE_WORDS) throw new ImageError("a run of zeros passes the end of the line");
    }
    for (let i = 0; i < LINE_WORDS; i++) if ((isUncompressed >>> i) & 1) words[i] = payload.readRaw(4);
  }
}
