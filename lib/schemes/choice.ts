import { readField } from "../model/bits.js";
import { type CellCosts, costOfChanges } from "../model/cells.js";

/**
 * The cost of writing `value` to an aux field of an image whose aux bits end at `auxEnd`. An MLC cell that the
 * field shares with a neighbouring field is left out, since its cost depends on the neighbour's choice as well.
 */
export function fieldCost(
  image: Int32Array,
  offset: number,
  count: number,
  value: number,
  auxEnd: number,
  costs: CellCosts,
): number {
  const cell = costs.bitsPerCell;
  const skipped = offset % cell;
  const rest = count - skipped;
  const ownBits = offset + count === auxEnd ? rest : rest - (rest % cell);
  if (ownBits === 0) return 0;
  return costOfChanges(readField(image, offset + skipped, ownBits), value >>> skipped, (1 << ownBits) - 1, costs);
}
