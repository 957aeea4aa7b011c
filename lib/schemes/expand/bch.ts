import { ImageError } from "../../errors.js";
import { readField, writeField } from "../../model/bits.js";
import { LINE_BITS, LINE_WORDS } from "../../model/block.js";

export const PARITY_BITS = 20;
export const MESSAGE_BITS = LINE_BITS - PARITY_BITS;

/**
 * The double-error-correcting BCH code of length 1023, shortened to a line. Its generator is
 * (x^10 + x^3 + 1)(x^10 + x^3 + x^2 + x + 1). Bits 492 to 511 of the line, the parity, are the coefficients of
 * x^0 to x^19, and bits 0 to 491 those of x^20 to x^511.
 */
const GENERATOR = 0x101877;

/** What an error in each bit of a line adds to the syndrome: its power of x, modulo the generator. */
export function bitSyndromes(): number[] {
  const syndromes = new Array<number>(LINE_BITS);
  for (let power = 0, remainder = 1; power < LINE_BITS; power++) {
    syndromes[(power + MESSAGE_BITS) % LINE_BITS] = remainder;
    remainder = (remainder << 1) ^ (remainder >>> (PARITY_BITS - 1) ? GENERATOR : 0);
  }
  return syndromes;
}

export class Bch {
  private readonly bitWithSyndrome: Map<number, number>;

  constructor(private readonly syndromes: readonly number[]) {
    this.bitWithSyndrome = new Map(syndromes.map((syndrome, bit) => [syndrome, bit]));
  }

  addParity(line: Int32Array): void {
    writeField(line, MESSAGE_BITS, PARITY_BITS, 0);
    writeField(line, MESSAGE_BITS, PARITY_BITS, this.syndromeOf(line));
  }

  /** The code's distance is 5, so no other one or two errors have the same syndrome. */
  correct(line: Int32Array): void {
    const flip = (bit: number): void => writeField(line, bit, 1, ~readField(line, bit, 1));
    const syndrome = this.syndromeOf(line);
    if (syndrome === 0) return;
    for (let first = -1; first < LINE_BITS; first++) {
      const second = this.bitWithSyndrome.get(first < 0 ? syndrome : syndrome ^ this.syndromes[first]);
      if (second === undefined) continue;
      if (first >= 0) flip(first);
      flip(second);
      return;
    }
    throw new ImageError("a line has more than the two bit errors that its BCH code corrects");
  }

  private syndromeOf(line: Int32Array): number {
    let syndrome = 0;
    for (let word = 0; word < LINE_WORDS; word++) {
      for (let bits = line[word]; bits !== 0; bits &= bits - 1) {
        syndrome ^= this.syndromes[32 * word + 31 - Math.clz32(bits & -bits)];
      }
    }
    return syndrome;
  }
}
