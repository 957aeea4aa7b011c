import { popcount } from "../model/bits.js";
import { writeCost } from "./codebook.js";
import type { BitCosts } from "./complement.js";
import { steadyMean } from "./markov.js";

export type Table = readonly (readonly number[])[];

/** The code that a write by energy picks: the first of the cheapest. */
export function cheapestCode(stored: number, codes: readonly number[], costs: BitCosts): number {
  let best = codes[0];
  let least = Number.POSITIVE_INFINITY;
  for (const code of codes) {
    const cost = writeCost(stored, code, costs);
    if (cost < least) {
      best = code;
      least = cost;
    }
  }
  return best;
}

/** The cost of writing one word, whose codes these are, summed over every stored code. */
export function clusterCost(codes: readonly number[], codeBits: number, costs: BitCosts): number {
  let sum = 0;
  for (let stored = 0; stored < 1 << codeBits; stored++)
    sum += writeCost(stored, cheapestCode(stored, codes, costs), costs);
  return sum;
}

/** Mirhoseini's Equation 3. */
export function tableOneStep(table: Table, codeBits: number, costs: BitCosts): number {
  return table.reduce((sum, codes) => sum + clusterCost(codes, codeBits, costs), 0) / (table.length << codeBits);
}

/** The mean flips of a write in the long run, when random words are written by energy. */
export function tableSteadyFlips(table: Table, codeBits: number, costs: BitCosts): number {
  const written = Array.from({ length: 1 << codeBits }, (_, stored) =>
    Int32Array.from(table, (codes) => cheapestCode(stored, codes, costs)),
  );
  return steadyMean(
    written.map((codes, stored) => codes.reduce((sum, code) => sum + popcount(code ^ stored), 0) / table.length),
    (stored, share, next) => {
      for (const code of written[stored]) next[code] += share / table.length;
    },
  );
}
