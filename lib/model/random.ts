import { GOLDEN, mix32 } from "./hash.js";

/** Seeded 32-bit numbers: number n, from 1, is mix32(seed + n × GOLDEN). Stored formats depend on this sequence. */
export class Random {
  constructor(private state: number) {}

  next(): number {
    this.state = (this.state + GOLDEN) | 0;
    return mix32(this.state);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.next() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  bytes(length: number): Uint8Array {
    const words = new Uint32Array(Math.ceil(length / 4));
    for (let i = 0; i < words.length; i++) words[i] = this.next();
    return new Uint8Array(words.buffer, 0, length);
  }
}
