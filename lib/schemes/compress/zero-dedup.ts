import { popcount } from "../../model/bits.js";
import type { Block } from "../../model/block.js";
import { FrequentValues } from "./frequent-values.js";
import type { LineCompressor, Payload } from "./payload.js";

const ALL_ZERO = 0b01;
const ZD = 0b10;
const ZD_FVC = 0b11;

/**
 * Liu's zero deduplication on 16-bit words, with frequent value compression when `values` are given.
 *
 *     tag 01   nothing
 *     tag 10   | zero_prefix: 32 bits, 1 for a non-zero word | the non-zero words |
 *     tag 11   | zero_prefix | fvc_prefix: 3 bits for each non-zero word | the words with code 111 |
 */
export class ZeroDedup implements LineCompressor {
  readonly forms: readonly string[];
  private readonly frequent?: FrequentValues;
  private readonly nonZero = new Uint16Array(32);

  constructor(values: readonly number[]) {
    this.forms = values.length > 0 ? ["raw", "zero", "zd", "zd-fvc"] : ["raw", "zero", "zd"];
    if (values.length > 0) this.frequent = new FrequentValues(values);
  }

  compress(line: Block, payload: Payload): void {
    const { nonZero, frequent } = this;
    let zeroPrefix = 0;
    let count = 0;
    for (let i = 0; i < 32; i++) {
      if (line.halves[i] === 0) continue;
      zeroPrefix |= 1 << (31 - i);
      nonZero[count++] = line.halves[i];
    }
    const usesFvc = frequent !== undefined && frequent.codedBytes(nonZero, count) < 2 * count;
    payload.start(count === 0 ? ALL_ZERO : usesFvc ? ZD_FVC : ZD);
    if (count > 0) payload.writeBits(zeroPrefix, 32);
    if (usesFvc) frequent.write(nonZero, count, payload);
    else for (let i = 0; i < count; i++) payload.writeRaw(nonZero[i], 2);
  }

  decompress(payload: Payload, line: Block): void {
    const { nonZero } = this;
    const zeroPrefix = payload.tag === ALL_ZERO ? 0 : payload.readBits(32);
    const count = popcount(zeroPrefix);
    if (payload.tag === ZD_FVC) this.frequent?.read(payload, nonZero, count);
    else for (let i = 0; i < count; i++) nonZero[i] = payload.readRaw(2);
    for (let i = 0, next = 0; i < 32; i++) line.halves[i] = (zeroPrefix >>> (31 - i)) & 1 ? nonZero[next++] : 0;
  }
}
