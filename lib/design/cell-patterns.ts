import { popcount } from "../model/bits.js";
import { type Device, stateFigures } from "../model/device.js";

export const MAX_CELLS = 24;

/** The cell values of an MLC device: its two cheap states, then its two costly ones, each pair in ascending value. */
export function statesByCost(device: Device): number[] {
  const energies = stateFigures(device, "energy");
  const order = [0, 1, 2, 3].sort((a, b) => energies[a] - energies[b]);
  return [...order.slice(0, 2).sort(), ...order.slice(2).sort()];
}

/** Numbers the patterns of costly cells in a code: by their count of ones, and then as numbers. */
export class CellPatterns {
  /** Pascal's triangle, with zeros beyond its edge. */
  private readonly choose: number[][] = [];

  constructor(private readonly cells: number) {
    for (let n = 0; n <= cells; n++) {
      const above = this.choose[n - 1];
      this.choose.push(
        Array.from({ length: cells + 1 }, (_, k) => (k === 0 ? 1 : above ? above[k - 1] + above[k] : 0)),
      );
    }
  }

  unrank(rank: number): number {
    const { choose, cells } = this;
    let ones = 0;
    let rest = rank;
    for (; rest >= choose[cells][ones]; ones++) rest -= choose[cells][ones];
    let pattern = 0;
    for (let cell = cells - 1; ones > 0; cell--) {
      if (rest < choose[cell][ones]) continue;
      rest -= choose[cell][ones--];
      pattern |= 1 << cell;
    }
    return pattern;
  }

  rank(pattern: number): number {
    const { choose, cells } = this;
    let rank = 0;
    for (let ones = popcount(pattern) - 1; ones >= 0; ones--) rank += choose[cells][ones];
    for (let cell = 0, ones = 0; cell < cells; cell++) if ((pattern >>> cell) & 1) rank += choose[cell][++ones];
    return rank;
  }

  /** For each cell, how many of the first `count` patterns have it set. */
  countsByCell(count: number): number[] {
    const counts = new Array<number>(this.cells).fill(0);
    // Takes up to `limit` of the patterns with so many ones in the low `cells` cells, and gives how many it took.
    const take = (cells: number, ones: number, limit: number): number => {
      const all = this.choose[cells][ones];
      if (limit >= all) {
        for (let cell = 0; cell < cells; cell++) counts[cell] += (all * ones) / cells;
        return all;
      }
      if (limit === 0) return 0;
      const rest = limit - take(cells - 1, ones, limit);
      if (rest > 0) counts[cells - 1] += take(cells - 1, ones - 1, rest);
      return limit;
    };
    for (let ones = 0, left = count; left > 0; ones++) left -= take(this.cells, ones, left);
    return counts;
  }
}
