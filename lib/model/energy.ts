import type { CellCosts, CellCounts } from "./cells.js";
import { bitsPerCellOf, type Device, stateFigures } from "./device.js";

/** Rounds away the last binary digits of a sum of decimal figures, so that 3 × 16.35 prints as 49.05. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

export function writeEnergyPjOf(counts: CellCounts, device: Device): number {
  return tidy(stateFigures(device, "energy").reduce((sum, energyPj, value) => sum + energyPj * counts[value], 0));
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** Hundredths of a pJ over their greatest common divisor: integers, so that every back end chooses alike. */
export function integerCostsOf(device: Device): CellCosts {
  const hundredths = stateFigures(device, "energy").map((energyPj) => Math.round(energyPj * 100));
  const divisor = hundredths.reduce(gcd) || 1;
  return {
    bitsPerCell: bitsPerCellOf(device),
    valueCosts: [0, 1, 2, 3].map((value) => (hundredths[value] ?? 0) / divisor),
  };
}
