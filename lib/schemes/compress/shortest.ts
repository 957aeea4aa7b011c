import { ImageError } from "../../errors.js";
import { type Block, copyItems, LINE_BYTES } from "../../model/block.js";
import { decompressLine, type LineCompressor, Payload, RAW } from "./payload.js";

/**
 * The shortest payload of several compressors, the first winning a tie, after a byte that numbers it. The numbers
 * run through the compressors' tags in order, leaving out raw.
 */
export class ShortestOf {
  private readonly payload = new Payload();

  constructor(private readonly compressors: readonly LineCompressor[]) {}

  /** Gives the bytes used, or 64 when no compressor needs fewer. The rest of `out` becomes zero. */
  compress(line: Block, out: Block): number {
    const { payload } = this;
    let least = LINE_BYTES;
    let firstNumber = 0;
    for (const compressor of this.compressors) {
      compressor.compress(line, payload);
      if (payload.tag !== RAW && 1 + payload.length < least) {
        least = 1 + payload.length;
        out.bytes[0] = firstNumber + payload.tag - 1;
        copyItems(payload.bytes, 0, out.bytes, 1, payload.length);
      }
      firstNumber += compressor.forms.length - 1;
    }
    out.bytes.fill(0, least);
    return least;
  }

  /** The payload and its number must lie within `maxBytes`. */
  decompress(packed: Block, maxBytes: number, line: Block): void {
    const { payload } = this;
    let tag = 1 + packed.bytes[0];
    copyItems(packed.bytes, 1, payload.bytes, 0, maxBytes - 1);
    payload.bytes.fill(0, maxBytes - 1);
    for (const compressor of this.compressors) {
      if (tag < compressor.forms.length) {
        decompressLine(compressor, tag, payload, line);
        if (1 + payload.length > maxBytes) throw new ImageError(`a payload runs past its ${maxBytes} bytes`);
        return;
      }
      tag -= compressor.forms.length - 1;
    }
    throw new ImageError(`no compressor has the number ${packed.bytes[0]}`);
  }
}
