import { popcount } from "../model/bits.js";
import type { Random } from "../model/random.js";
import type { Landscape } from "./anneal.js";
import type { Problem } from "./problem.js";

/** The cost of the linear code with these masks. */
export interface LinearMeasure {
  readonly work: number;
  of(masks: readonly number[]): number;
}

/**
 * Mean flips, whatever is stored. To change the word by x takes its own bits, or an extra bit and the change by x XOR
 * that bit's mask.
 */
export function flipsMeasure({ wordBits, extraBits }: Problem): LinearMeasure {
  const plain = Uint8Array.from({ length: 1 << wordBits }, (_, change) => popcount(change));
  const flips = new Uint8Array(plain.length);
  return {
    work: (extraBits + 1) * plain.length + 64,
    of(masks) {
      flips.set(plain);
      for (const mask of masks) {
        for (let x = 0; x < flips.length; x++) flips[x] = Math.min(flips[x], 1 + flips[x ^ mask]);
      }
      let sum = 0;
      for (let x = 0; x < flips.length; x++) sum += flips[x];
      return sum / flips.length;
    },
  };
}

/** The one-step cost when written by energy. It takes the stored bits one at a time, sharing the work on the low ones. */
export function oneStepMeasure({ wordBits, codeBits, costs }: Problem): LinearMeasure {
  const words = 1 << wordBits;
  // levels[b][x] is the cheapest way to change the word by x through the first b bits of the code.
  const levels = Array.from({ length: codeBits + 1 }, () => new Float64Array(words).fill(Number.POSITIVE_INFINITY));
  levels[0][0] = 0;
  function sumFrom(bit: number, masks: readonly number[]): number {
    const [before, after] = [levels[bit], levels[bit + 1]];
    const effect = bit < wordBits ? 1 << bit : masks[bit - wordBits];
    let sum = 0;
    for (const cost of [costs.toOne, costs.toZero]) {
      for (let x = 0; x < words; x++) after[x] = Math.min(before[x], cost + before[x ^ effect]);
      if (bit + 1 < codeBits) sum += sumFrom(bit + 1, masks);
      else for (let x = 0; x < words; x++) sum += after[x];
    }
    return sum;
  }
  return { work: (3 * words + 32) << codeBits, of: (masks) => sumFrom(0, masks) / (words << codeBits) };
}

/** Linear codes. A neighbour changes the masks that one bit of the word belongs to. */
export class LinearCodes implements Landscape<readonly number[]> {
  cost: number;
  readonly stepWork: number;
  private proposed = { masks: [] as readonly number[], cost: 0 };

  constructor(
    private masks: readonly number[],
    private readonly wordBits: number,
    private readonly measure: LinearMeasure,
  ) {
    this.cost = measure.of(masks);
    this.stepWork = measure.work;
  }

  propose(random: Random): number {
    const bit = random.below(this.wordBits);
    const toggled = 1 + random.below(2 ** this.masks.length - 1);
    const masks = this.masks.map((mask, i) => mask ^ (((toggled >>> i) & 1) << bit));
    this.proposed = { masks, cost: this.measure.of(masks) };
    return this.proposed.cost;
  }

  accept(): void {
    ({ masks: this.masks, cost: this.cost } = this.proposed);
  }

  snapshot(): readonly number[] {
    return this.masks;
  }
}
