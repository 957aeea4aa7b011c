import type { Block } from "../../model/block.js";

/** A line as signed integers of 2, 4 or 8 bytes, each in two 32-bit halves, so that no BigInt is needed. */
export class Elements {
  readonly count: number;
  readonly low: Int32Array;
  readonly high: Int32Array;

  constructor(readonly bytes: number) {
    this.count = 64 / bytes;
    // One spare element, for a base.
    this.low = new Int32Array(this.count + 1);
    this.high = new Int32Array(this.count + 1);
  }

  load(line: Block): void {
    for (let i = 0; i < this.count; i++) {
      if (this.bytes === 8) this.set(i, line.words[2 * i], line.words[2 * i + 1]);
      else this.set(i, this.bytes === 4 ? line.words[i] : line.halves[i], 0);
    }
  }

  store(line: Block): void {
    for (let i = 0; i < this.count; i++) {
      if (this.bytes === 2) line.halves[i] = this.low[i];
      else line.words[(i * this.bytes) / 4] = this.low[i];
      if (this.bytes === 8) line.words[2 * i + 1] = this.high[i];
    }
  }

  /** Keeps the low `bits` of the value, at most those of an element, and extends their sign. */
  set(i: number, low: number, high: number, bits: number = 8 * this.bytes): void {
    this.low[i] = bits === 0 ? 0 : bits >= 32 ? low : (low << (32 - bits)) >> (32 - bits);
    this.high[i] = bits > 32 ? (high << (64 - bits)) >> (64 - bits) : this.low[i] >> 31;
  }

  /** Adds element `other` to element `i`, or with a sign of -1 subtracts it. The result wraps. */
  add(i: number, other: number, sign: 1 | -1): void {
    const low = (this.low[i] >>> 0) + sign * (this.low[other] >>> 0);
    this.set(i, low | 0, this.high[i] + sign * this.high[other] + Math.floor(low / 2 ** 32));
  }

  /** The fewest bits that hold the element with its sign: none for zero. */
  bitsOf(i: number): number {
    const sign = this.high[i] >> 31;
    if (this.high[i] !== sign) return 65 - Math.clz32(this.high[i] ^ sign);
    return this.low[i] === 0 && sign === 0 ? 0 : 33 - Math.clz32(this.low[i] ^ sign);
  }
}
