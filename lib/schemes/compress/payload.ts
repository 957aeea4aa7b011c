import { ImageError } from "../../errors.js";
import { type Block, LINE_BYTES } from "../../model/block.js";

/** The tag of a line that is stored as it is. */
export const RAW = 0;

/**
 * A compressed line, with a cursor to write or read it. Bit fields are packed most significant bit first, each
 * run of them is padded to whole bytes, and raw words are little-endian.
 */
export class Payload {
  tag = RAW;
  /** Twice a line: room for a payload that turns out too long. */
  readonly bytes = new Uint8Array(2 * LINE_BYTES);
  private bit = 0;

  /** Bytes written or read so far. */
  get length(): number {
    return (this.bit + 7) >>> 3;
  }

  start(tag: number): void {
    this.tag = tag;
    this.bit = 0;
  }

  writeBits(value: number, count: number): void {
    for (let left = count; left > 0; ) {
      const room = 8 - (this.bit & 7);
      const taken = Math.min(room, left);
      left -= taken;
      const piece = ((value >>> left) & ((1 << taken) - 1)) << (room - taken);
      this.bytes[this.bit >>> 3] = room === 8 ? piece : this.bytes[this.bit >>> 3] | piece;
      this.bit += taken;
    }
  }

  readBits(count: number): number {
    let value = 0;
    for (let left = count; left > 0; ) {
      const room = 8 - (this.bit & 7);
      const taken = Math.min(room, left);
      value = (value << taken) | ((this.bytes[this.bit >>> 3] >>> (room - taken)) & ((1 << taken) - 1));
      left -= taken;
      this.bit += taken;
    }
    return value;
  }

  writeRaw(value: number, byteCount: number): void {
    const at = this.length;
    for (let i = 0; i < byteCount; i++) this.bytes[at + i] = value >>> (8 * i);
    this.bit = 8 * (at + byteCount);
  }

  readRaw(byteCount: number): number {
    const at = this.length;
    let value = 0;
    for (let i = 0; i < byteCount; i++) value |= this.bytes[at + i] << (8 * i);
    this.bit = 8 * (at + byteCount);
    return value;
  }
}

export interface LineCompressor {
  /** The name of each tag. Tag 0 is raw, and is left to `compressLine` and `decompressLine`. */
  readonly forms: readonly string[];
  /** Starts the payload and writes it. It may come out at 64 bytes or more. */
  compress(line: Block, payload: Payload): void;
  /** Reads a payload with a known tag other than raw. */
  decompress(payload: Payload, line: Block): void;
}

export function compressLine(compressor: LineCompressor, line: Block, payload: Payload): void {
  compressor.compress(line, payload);
  if (payload.tag !== RAW && payload.length < LINE_BYTES) return;
  payload.start(RAW);
  for (const word of line.words) payload.writeRaw(word, 4);
}

/** Decodes `payload.bytes`. Afterwards `payload.length` says how many of them belonged to this line. */
export function decompressLine(compressor: LineCompressor, tag: number, payload: Payload, line: Block): void {
  if (tag >= compressor.forms.length) throw new ImageError(`tag ${tag} is not one of this compressor's`);
  payload.start(tag);
  if (tag === RAW) {
    for (let i = 0; i < line.words.length; i++) line.words[i] = payload.readRaw(4);
    return;
  }
  compressor.decompress(payload, line);
  if (payload.length >= LINE_BYTES) throw new ImageError("a compressed payload runs to 64 bytes or more");
}
