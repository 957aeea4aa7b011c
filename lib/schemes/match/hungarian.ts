/**
 * The Hungarian method in its shortest-augmenting-path form. Rows join the matching in order, each by Dijkstra's
 * search over costs reduced by a price on each column. Among columns at one distance the search takes a free one
 * first, then the lowest. That rule decides between equally good matchings, so the C++ solver follows it too.
 */
export class Hungarian {
  /** Row-major; the caller fills it in. */
  readonly costs: Float64Array;
  readonly columnOfRow: Int32Array;
  private readonly rowOfColumn: Int32Array;
  private readonly price: Float64Array;
  private readonly distance: Float64Array;
  private readonly reachedFrom: Int32Array;
  private readonly isSettled: Uint8Array;

  constructor(private readonly size: number) {
    this.costs = new Float64Array(size * size);
    this.columnOfRow = new Int32Array(size);
    this.rowOfColumn = new Int32Array(size);
    this.price = new Float64Array(size);
    this.distance = new Float64Array(size);
    this.reachedFrom = new Int32Array(size);
    this.isSettled = new Uint8Array(size);
  }

  solve(): Int32Array {
    const { size, costs, price, distance } = this;
    this.rowOfColumn.fill(-1);
    price.fill(Number.POSITIVE_INFINITY);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) price[column] = Math.min(price[column], costs[row * size + column]);
    }
    for (let row = 0; row < size; row++) {
      const sink = this.searchFrom(row);
      for (let column = 0; column < size; column++) price[column] -= Math.max(distance[sink] - distance[column], 0);
      this.augment(row, sink);
    }
    return this.columnOfRow;
  }

  /** Finds the nearest free column. */
  private searchFrom(start: number): number {
    const { size, costs, price, distance, reachedFrom, isSettled, rowOfColumn } = this;
    distance.fill(Number.POSITIVE_INFINITY);
    isSettled.fill(0);
    let row = start;
    let base = 0;
    for (;;) {
      let nearest = -1;
      let least = Number.POSITIVE_INFINITY;
      for (let column = 0; column < size; column++) {
        if (isSettled[column] === 1) continue;
        const viaRow = base + costs[row * size + column] - price[column];
        if (viaRow < distance[column]) {
          distance[column] = viaRow;
          reachedFrom[column] = row;
        }
        if (
          distance[column] < least ||
          (distance[column] === least && rowOfColumn[column] < 0 && rowOfColumn[nearest] >= 0)
        ) {
          nearest = column;
          least = distance[column];
        }
      }
      row = rowOfColumn[nearest];
      if (row < 0) return nearest;
      isSettled[nearest] = 1;
      base = least - (costs[row * size + nearest] - price[nearest]);
    }
  }

  private augment(start: number, sink: number): void {
    for (let column = sink, row = -1; row !== start; ) {
      row = this.reachedFrom[column];
      const vacated = this.columnOfRow[row];
      this.rowOfColumn[column] = row;
      this.columnOfRow[row] = column;
      column = vacated;
    }
  }
}
