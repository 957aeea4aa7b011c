import type { LineCompressor, Payload } from "./payload.js";

/** The 3-bit code of a word that is none of the seven frequent values. */
const OTHER = 7;

/** A run of 16-bit words as a 3-bit code for each, then the words that have no code. */
export class FrequentValues {
  private readonly codeOf = new Uint8Array(1 << 16).fill(OTHER);
  private readonly codes = new Uint8Array(32);

  constructor(private readonly values: readonly number[]) {
    for (const [code, value] of values.entries()) this.codeOf[value] = code;
  }

  codedBytes(words: Uint16Array, count: number): number {
    let others = 0;
    for (let i = 0; i < count; i++) if (this.codeOf[words[i]] === OTHER) others++;
    return Math.ceil((3 * count) / 8) + 2 * others;
  }

  write(words: Uint16Array, count: number, payload: Payload): void {
    for (let i = 0; i < count; i++) payload.writeBits(this.codeOf[words[i]], 3);
    for (let i = 0; i < count; i++) if (this.codeOf[words[i]] === OTHER) payload.writeRaw(words[i], 2);
  }

  read(payload: Payload, words: Uint16Array, count: number): void {
    const { codes } = this;
    for (let i = 0; i < count; i++) codes[i] = payload.readBits(3);
    for (let i = 0; i < count; i++) words[i] = codes[i] === OTHER ? payload.readRaw(2) : this.values[codes[i]];
  }
}

/** Frequent value compression of all 32 words of a line, under tag 1. */
export function frequentValueCompressor(values: readonly number[]): LineCompressor {
  const frequent = new FrequentValues(values);
  return {
    forms: ["raw", "fvc"],
    compress(line, payload) {
      payload.start(1);
      frequent.write(line.halves, line.halves.length, payload);
    },
    decompress: (payload, line) => frequent.read(payload, line.halves, line.halves.length),
  };
}
