import { ImageError } from "../../errors.js";
import { Block, copyItems, LINE_BYTES, storedBytesOf } from "../../model/block.js";
import { type BitsPerCell, type CellCounts, countChanges, newCellCounts } from "../../model/cells.js";
import { type BlockCodec, type LineNote, newNotes } from "../../schemes/codec.js";
import { type CompressorPlan, createLineCompressor } from "../../schemes/compress/compressors.js";
import { compressLine, decompressLine, type LineCompressor, Payload } from "../../schemes/compress/payload.js";
import { createBlockCodec, type Plan } from "../../schemes/families.js";
import type { BufferCodec, Packer } from "../backend.js";

/** Either back end stops at a bad block or line. These two classes also keep the reason, for the message. */
export class TsBufferCodec implements BufferCodec {
  cause = "";
  private readonly codec: BlockCodec;
  private readonly notes: readonly LineNote[];
  private readonly data: Block;
  private readonly image: Block;
  private readonly storedBytes: number;

  constructor(plan: Plan) {
    this.codec = createBlockCodec(plan);
    this.notes = newNotes(plan.blockBytes);
    this.storedBytes = storedBytesOf(plan);
    this.data = new Block(plan.blockBytes);
    this.image = new Block(this.storedBytes);
  }

  encode(data: Uint8Array, stored: Uint8Array | undefined, out: Uint8Array): void {
    const { image, storedBytes } = this;
    const blockBytes = this.data.bytes.length;
    for (let block = 0; block * blockBytes < data.length; block++) {
      copyItems(data, block * blockBytes, this.data.bytes, 0, blockBytes);
      if (stored) copyItems(stored, block * storedBytes, image.bytes, 0, storedBytes);
      else image.words.fill(0);
      this.codec.encode(this.data, image, this.notes);
      copyItems(image.bytes, 0, out, block * storedBytes, storedBytes);
    }
  }

  decode(stored: Uint8Array, out: Uint8Array): number {
    const { data, image, storedBytes } = this;
    let block = 0;
    try {
      for (; block * storedBytes < stored.length; block++) {
        copyItems(stored, block * storedBytes, image.bytes, 0, storedBytes);
        this.codec.decode(image, data);
        out.set(data.bytes, block * data.bytes.length);
      }
    } catch (error) {
      this.cause = causeOf(error);
    }
    return block;
  }
}

export class TsPacker implements Packer {
  cause = "";
  private readonly compressor: LineCompressor;
  private readonly payload = new Payload();
  private readonly line = new Block(LINE_BYTES);

  constructor(plan: CompressorPlan) {
    this.compressor = createLineCompressor(plan);
  }

  pack(lines: Uint8Array, out: Uint8Array): number {
    const { line, payload } = this;
    let used = 0;
    for (let at = 0; at < lines.length; at += LINE_BYTES) {
      copyItems(lines, at, line.bytes, 0, LINE_BYTES);
      compressLine(this.compressor, line, payload);
      out[used] = payload.tag;
      copyItems(payload.bytes, 0, out, used + 1, payload.length);
      used += 1 + payload.length;
    }
    return used;
  }

  unpack(packed: Uint8Array, out: Uint8Array): [number, number] {
    const { line, payload } = this;
    let lines = 0;
    let used = 0;
    try {
      for (; lines * LINE_BYTES < out.length; lines++) {
        const available = Math.min(packed.length - used - 1, LINE_BYTES);
        if (available >= 0) {
          copyItems(packed, used + 1, payload.bytes, 0, available);
          payload.bytes.fill(0, available, LINE_BYTES);
          decompressLine(this.compressor, packed[used], payload, line);
        }
        if (payload.length > available) throw new ImageError("the buffer is cut short");
        out.set(line.bytes, lines * LINE_BYTES);
        used += 1 + payload.length;
      }
    } catch (error) {
      this.cause = causeOf(error);
    }
    return [lines, used];
  }
}

function causeOf(error: unknown): string {
  if (error instanceof ImageError) return error.message;
  throw error;
}

export function countBufferChanges(before: Uint8Array, after: Uint8Array, bitsPerCell: BitsPerCell): CellCounts {
  const counts = newCellCounts();
  const [a, b] = [before, after].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  const wordBytes = before.length - (before.length % 4);
  for (let at = 0; at < wordBytes; at += 4)
    countChanges(a.getInt32(at, true), b.getInt32(at, true), -1, bitsPerCell, counts);
  for (let at = wordBytes; at < before.length; at++) countChanges(before[at], after[at], 0xff, bitsPerCell, counts);
  return counts;
}
