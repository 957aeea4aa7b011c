import type { Block } from "../../model/block.js";
import { Elements } from "./elements.js";
import { type LineCompressor, type Payload, RAW } from "./payload.js";

const ZEROS = 1;
const REPEATED = 2;
const FIRST_SIZE_TAG = 3;

/** Bytes of the base and of a delta, from the shortest payload to the longest. */
const SIZES = [
  [8, 1],
  [4, 1],
  [8, 2],
  [4, 2],
  [2, 1],
  [8, 4],
] as const;

function writeElement(elements: Elements, i: number, payload: Payload): void {
  payload.writeRaw(elements.low[i], Math.min(elements.bytes, 4));
  if (elements.bytes === 8) payload.writeRaw(elements.high[i], 4);
}

function readElement(elements: Elements, i: number, payload: Payload): void {
  elements.set(i, payload.readRaw(Math.min(elements.bytes, 4)), elements.bytes === 8 ? payload.readRaw(4) : 0);
}

/**
 * Base-delta-immediate. An element is a signed delta from zero where that fits, and otherwise from the base, which
 * is the first element that does not fit.
 *
 *     tag 1        nothing: all zeros
 *     tag 2        | the repeated 8 bytes |
 *     tags 3 to 8  | a bit for each element: 1 uses the base | base | deltas |
 */
export class BaseDeltaImmediate implements LineCompressor {
  readonly forms = ["raw", "zero", "repeated", ...SIZES.map(([base, delta]) => `base${base}-delta${delta}`)];
  private readonly elements = SIZES.map(([base]) => new Elements(base));

  compress(line: Block, payload: Payload): void {
    const { words } = line;
    let repeats = true;
    for (let i = 2; i < words.length; i++) repeats &&= words[i] === words[i % 2];
    if (repeats) {
      payload.start((words[0] | words[1]) === 0 ? ZEROS : REPEATED);
      if (payload.tag === REPEATED) for (let i = 0; i < 2; i++) payload.writeRaw(words[i], 4);
      return;
    }
    for (let size = 0; size < SIZES.length; size++) if (this.trySize(size, line, payload)) return;
    payload.start(RAW);
  }

  decompress(payload: Payload, line: Block): void {
    const { tag } = payload;
    if (tag < FIRST_SIZE_TAG) {
      for (let i = 0; i < line.words.length; i++)
        line.words[i] = i >= 2 ? line.words[i % 2] : tag === ZEROS ? 0 : payload.readRaw(4);
      return;
    }
    const elements = this.elements[tag - FIRST_SIZE_TAG];
    const deltaBytes = SIZES[tag - FIRST_SIZE_TAG][1];
    const { count } = elements;
    const usesBase = payload.readBits(count);
    readElement(elements, count, payload);
    for (let i = 0; i < count; i++) {
      elements.set(i, payload.readRaw(deltaBytes), 0, 8 * deltaBytes);
      if ((usesBase >>> (count - 1 - i)) & 1) elements.add(i, count, 1);
    }
    elements.store(line);
  }

  private trySize(size: number, line: Block, payload: Payload): boolean {
    const elements = this.elements[size];
    const deltaBytes = SIZES[size][1];
    const { count, low, high } = elements;
    let usesBase = 0;
    elements.load(line);
    elements.set(count, 0, 0);
    for (let i = 0; i < count; i++) {
      if (elements.bitsOf(i) <= 8 * deltaBytes) continue;
      if (usesBase === 0) elements.set(count, low[i], high[i]);
      usesBase |= 1 << (count - 1 - i);
      elements.add(i, count, -1);
      if (elements.bitsOf(i) > 8 * deltaBytes) return false;
    }
    payload.start(FIRST_SIZE_TAG + size);
    payload.writeBits(usesBase, count);
    writeElement(elements, count, payload);
    for (let i = 0; i < count; i++) payload.writeRaw(low[i], deltaBytes);
    return true;
  }
}

/** Base plus delta at any width: the first element, then the others' deltas from it in tag - 1 bits each. */
export class BasePlusDelta implements LineCompressor {
  readonly forms: readonly string[];
  private readonly elements: Elements;

  constructor(elementBytes: number) {
    this.elements = new Elements(elementBytes);
    this.forms = ["raw", ...Array.from({ length: 8 * elementBytes }, (_, bits) => `${bits}-bit deltas`)];
  }

  compress(line: Block, payload: Payload): void {
    const { elements } = this;
    let bits = 0;
    elements.load(line);
    for (let i = 1; i < elements.count; i++) {
      elements.add(i, 0, -1);
      bits = Math.max(bits, elements.bitsOf(i));
    }
    payload.start(bits < 8 * elements.bytes ? 1 + bits : RAW);
    writeElement(elements, 0, payload);
    for (let i = 1; i < elements.count; i++) {
      payload.writeBits(elements.high[i], Math.max(bits - 32, 0));
      payload.writeBits(elements.low[i], Math.min(bits, 32));
    }
  }

  decompress(payload: Payload, line: Block): void {
    const { elements } = this;
    const bits = payload.tag - 1;
    readElement(elements, 0, payload);
    for (let i = 1; i < elements.count; i++) {
      const high = payload.readBits(Math.max(bits - 32, 0));
      elements.set(i, payload.readBits(Math.min(bits, 32)), high, bits);
      elements.add(i, 0, 1);
    }
    elements.store(line);
  }
}
