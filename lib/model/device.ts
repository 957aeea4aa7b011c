import type { BitsPerCell } from "./cells.js";

interface DeviceBase {
  readonly name: string;
  /** Energy to read one bit, in pJ. */
  readonly readPj?: number;
  /** Time to read a block, in ns. */
  readonly readNs?: number;
}

/** A device with one bit in a cell. Energies are pJ per changed cell. */
export interface SlcDevice extends DeviceBase {
  readonly cell: "slc";
  readonly toZero: number;
  readonly toOne: number;
  readonly toZeroNs?: number;
  readonly toOneNs?: number;
  /** The chance that writing a neighbour disturbs an idle cell that holds 0. */
  readonly zeroDisturb?: number;
  readonly oneDisturb?: number;
}

/** A device with two bits in a cell. States S1 to S4 are stored as 00, 10, 11 and 01. */
export interface MlcDevice extends DeviceBase {
  readonly cell: "mlc";
  readonly s1: number;
  readonly s2: number;
  readonly s3: number;
  readonly s4: number;
  readonly s1Ns?: number;
  readonly s2Ns?: number;
  readonly s3Ns?: number;
  readonly s4Ns?: number;
  readonly s1Disturb?: number;
  readonly s2Disturb?: number;
  readonly s3Disturb?: number;
  readonly s4Disturb?: number;
}

export type Device = SlcDevice | MlcDevice;

/** The names of a device's per-state figures, indexed by cell value. */
export const STATE_FIGURES = {
  slc: {
    energy: ["toZero", "toOne"],
    pulse: ["toZeroNs", "toOneNs"],
    disturbance: ["zeroDisturb", "oneDisturb"],
  },
  mlc: {
    energy: ["s1", "s4", "s2", "s3"],
    pulse: ["s1Ns", "s4Ns", "s2Ns", "s3Ns"],
    disturbance: ["s1Disturb", "s4Disturb", "s2Disturb", "s3Disturb"],
  },
} as const;

export function bitsPerCellOf(device: Device): BitsPerCell {
  return device.cell === "slc" ? 1 : 2;
}

export function figureOf(device: Device, name: string): number | undefined {
  return (device as unknown as Record<string, number | undefined>)[name];
}

/** Figures by cell value. The caller has checked that the device has them. */
export function stateFigures(device: Device, kind: "energy" | "pulse" | "disturbance"): number[] {
  return STATE_FIGURES[device.cell][kind].map((name) => figureOf(device, name) ?? Number.NaN);
}
