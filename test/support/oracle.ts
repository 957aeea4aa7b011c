// Slow, bit-by-bit arithmetic that shares nothing with the library.
import { bitAt } from "./data.js";

/** pJ by the value of a cell. */
export const ENERGIES = { slc: [1, 1], "slc-peng": [2700, 960], mlc: [36, 583, 56, 343] };

export function fieldAt(buffer, offset, count) {
  let value = 0;
  for (let i = 0; i < count; i++) value += bitAt(buffer, offset + i) * 2 ** i;
  return value;
}

export function setField(buffer, offset, count, value) {
  for (let i = 0; i < count; i++) {
    if (bitAt(buffer, offset + i) !== ((value >> i) & 1)) buffer[(offset + i) >> 3] ^= 1 << ((offset + i) & 7);
  }
}

export function costOf(before, after, energies, begin = 0, end = 8 * before.length) {
  const cell = energies.length / 2;
  let cost = 0;
  for (let bit = begin; bit < end; bit += cell) {
    if (fieldAt(before, bit, cell) !== fieldAt(after, bit, cell)) cost += energies[fieldAt(after, bit, cell)];
  }
  return cost;
}

/** The first of the candidates with the least cost. */
export function cheapest(candidates, cost) {
  const costs = candidates.map(cost);
  return candidates[costs.indexOf(Math.min(...costs))];
}

export function permutations(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);
