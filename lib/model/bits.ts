export function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A word with its low `count` bits set, for 0 to 32. */
export function lowBits(count: number): number {
  return count === 0 ? 0 : (-1 >>> (32 - count)) | 0;
}

/** The bits of 32-bit word number `word` that lie in the bit range [begin, end). */
export function rangeMask(word: number, begin: number, end: number): number {
  return lowBits(Math.min(end - 32 * word, 32)) & ~lowBits(Math.max(begin - 32 * word, 0));
}

/** Reads up to 32 bits, low bit first. A field of 32 bits comes back signed. */
export function readField(words: Int32Array, offset: number, count: number): number {
  const shift = offset & 31;
  let value = words[offset >>> 5] >>> shift;
  if (shift + count > 32) value |= words[(offset >>> 5) + 1] << (32 - shift);
  return value & lowBits(count);
}

export function writeField(words: Int32Array, offset: number, count: number, value: number): void {
  const index = offset >>> 5;
  const shift = offset & 31;
  const mask = lowBits(count);
  words[index] = blend(mask << shift, value << shift, words[index]);
  if (shift + count > 32) words[index + 1] = blend(mask >>> (32 - shift), value >>> (32 - shift), words[index + 1]);
}

/** `chosen` where `mask` is set, `rest` elsewhere. */
export function blend(mask: number, chosen: number, rest: number): number {
  return (chosen & mask) | (rest & ~mask);
}

/** Copies bits [begin, end), each word XORed with `inversion`. */
export function copyBits(source: Int32Array, target: Int32Array, begin: number, end: number, inversion = 0): void {
  for (let word = begin >>> 5; 32 * word < end; word++) {
    target[word] = blend(rangeMask(word, begin, end), source[word] ^ inversion, target[word]);
  }
}

export function isPowerOfTwo(value: number): boolean {
  return value > 0 && 2 ** Math.round(Math.log2(value)) === value;
}

/** The base-2 logarithm of a positive 32-bit integer, rounded up. */
export function ceilLog2(value: number): number {
  return 32 - Math.clz32(value - 1);
}

/** The first bit at which two buffers of one length differ, or -1. */
export function firstDifferingBit(a: Uint8Array, b: Uint8Array, byteLength: number): number {
  for (let i = 0; i < byteLength; i++) {
    const difference = a[i] ^ b[i];
    if (difference !== 0) return 8 * i + 31 - Math.clz32(difference & -difference);
  }
  return -1;
}
