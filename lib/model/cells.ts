import { popcount } from "./bits.js";

/** An SLC cell holds one bit. An MLC cell holds bits (2i+1, 2i), and its *value* is that 2-bit number. */
export type BitsPerCell = 1 | 2;

/** The low bit of every MLC cell. */
export const LOW_CELL_BITS = 0x55555555;

/** The values of MLC states S1 to S4. */
export const S1 = 0b00;
export const S2 = 0b10;
export const S3 = 0b11;
export const S4 = 0b01;
export const STATES: readonly number[] = [S1, S2, S3, S4];

/** Changed cells: entries 0 to 3 count cells by the value written to them, and the last counts flipped bits. */
export type CellCounts = number[];
export const FLIPS = 4;

export function newCellCounts(): CellCounts {
  return [0, 0, 0, 0, 0];
}

/** What a codec minimises: a whole number for each value that a cell can be written to. */
export interface CellCosts {
  readonly bitsPerCell: BitsPerCell;
  readonly valueCosts: readonly number[];
}

export const FLIP_COSTS: CellCosts = { bitsPerCell: 1, valueCosts: [1, 1, 0, 0] };

/** One bit for each cell that holds a set bit of `difference`, at the cell's low bit. */
export function changedCells(difference: number, bitsPerCell: BitsPerCell): number {
  return bitsPerCell === 1 ? difference : (difference | (difference >>> 1)) & LOW_CELL_BITS;
}

/** The low bit of every cell of `word` that holds `value`. */
export function cellsHolding(word: number, value: number, bitsPerCell: BitsPerCell): number {
  if (bitsPerCell === 1) return value === 0 ? ~word : word;
  return ~changedCells(word ^ Math.imul(value, LOW_CELL_BITS), 2) & LOW_CELL_BITS;
}

/** Adds the cells under `mask` that differ between two words. */
export function countChanges(
  before: number,
  after: number,
  mask: number,
  bitsPerCell: BitsPerCell,
  counts: CellCounts,
): void {
  const difference = (before ^ after) & mask;
  if (difference === 0) return;
  const changed = changedCells(difference, bitsPerCell);
  for (let value = 0; value < 1 << bitsPerCell; value++) {
    counts[value] += popcount(changed & cellsHolding(after, value, bitsPerCell));
  }
  counts[FLIPS] += popcount(difference);
}

/** The cost of writing the cells of `after` under `mask` over those of `before`. */
export function costOfChanges(before: number, after: number, mask: number, costs: CellCosts): number {
  const { bitsPerCell, valueCosts } = costs;
  const changed = changedCells((before ^ after) & mask, bitsPerCell);
  let cost = 0;
  for (let value = 0; value < 1 << bitsPerCell; value++) {
    cost += valueCosts[value] * popcount(changed & cellsHolding(after, value, bitsPerCell));
  }
  return cost;
}

export function cellsWritten(counts: CellCounts): number {
  return counts[0] + counts[1] + counts[2] + counts[3];
}
