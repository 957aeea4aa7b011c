import { readField, writeField } from "../../model/bits.js";
import type { CellCosts } from "../../model/cells.js";
import { C1, C2, C3, inverseOf, mappedCost, mapRange, type SymbolMap } from "./candidates.js";

function mapOf(group: number, selector: number): SymbolMap {
  return selector === 0 ? C1 : group === 0 ? C2 : C3;
}

const ONE_PER_CELL: CellCosts = { bitsPerCell: 2, valueCosts: [1, 1, 1, 1] };

/** Seyedzadeh's Algorithm 1: a run of sub-blocks shares a group, {C1, C2} or {C1, C3}, and each picks within it. */
export class RestrictedChoice {
  /** For each group, the selector of each sub-block. */
  private readonly selectors: readonly Uint8Array[];

  /** Sub-block j is bits `bounds[j]` to `bounds[j + 1]` of the run. */
  constructor(
    private readonly bounds: readonly number[],
    private readonly costs: CellCosts,
    private readonly threshold: number,
  ) {
    this.selectors = [0, 1].map(() => new Uint8Array(bounds.length - 1));
  }

  /** Gives the group for the run that starts at bit `start`. */
  choose(data: Int32Array, cells: Int32Array, start: number, storedGroup: number): number {
    const { bounds, costs, selectors, threshold } = this;
    let cost12 = 0;
    let cost13 = 0;
    for (let j = 0; j + 1 < bounds.length; j++) {
      const begin = start + bounds[j];
      const end = start + bounds[j + 1];
      const cost1 = mappedCost(data, cells, begin, end, C1, costs);
      const cost2 = mappedCost(data, cells, begin, end, C2, costs);
      const cost3 = mappedCost(data, cells, begin, end, C3, costs);
      selectors[0][j] = cost2 < cost1 ? 1 : 0;
      selectors[1][j] = cost3 < cost1 ? 1 : 0;
      cost12 += Math.min(cost1, cost2);
      cost13 += Math.min(cost1, cost3);
    }
    // A quotient, not a product: 29 / 100 is the same double as 0.29, but 0.29 × 100 is not 29.
    const isClose = threshold > 0 && Math.abs(cost12 - cost13) / Math.max(cost12, cost13, 1) <= threshold;
    if (!isClose) return cost12 < cost13 ? 0 : 1;
    const extraCells = this.cellsWritten(data, cells, start, 0) - this.cellsWritten(data, cells, start, 1);
    return extraCells === 0 ? storedGroup : Number(extraCells > 0);
  }

  /** Writes the run just chosen for, in the given group, with its selectors from bit `selectorsAt`. */
  write(data: Int32Array, cells: Int32Array, start: number, group: number, selectorsAt: number): void {
    const { bounds } = this;
    for (let j = 0; j + 1 < bounds.length; j++) {
      const selector = this.selectors[group][j];
      mapRange(data, cells, start + bounds[j], start + bounds[j + 1], mapOf(group, selector));
      writeField(cells, selectorsAt + j, 1, selector);
    }
  }

  read(cells: Int32Array, data: Int32Array, start: number, group: number, selectorsAt: number): void {
    const { bounds } = this;
    for (let j = 0; j + 1 < bounds.length; j++) {
      const map = mapOf(group, readField(cells, selectorsAt + j, 1));
      mapRange(cells, data, start + bounds[j], start + bounds[j + 1], inverseOf(map));
    }
  }

  private cellsWritten(data: Int32Array, cells: Int32Array, start: number, group: number): number {
    const { bounds } = this;
    let count = 0;
    for (let j = 0; j + 1 < bounds.length; j++) {
      const map = mapOf(group, this.selectors[group][j]);
      count += mappedCost(data, cells, start + bounds[j], start + bounds[j + 1], map, ONE_PER_CELL);
    }
    return count;
  }
}
