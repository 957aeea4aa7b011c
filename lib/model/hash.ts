/** Scrambles 32 bits, one to one. Shards and trace fingerprints depend on it, so it must never change. */
export function mix32(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

/** 2^32 over the golden ratio. */
export const GOLDEN = 0x9e3779b9;

export function hashAddress(low: number, high: number): number {
  return mix32(low ^ mix32(high));
}
