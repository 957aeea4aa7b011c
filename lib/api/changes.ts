import { type BackendOptions, chooseBackend } from "../engine/choose-backend.js";
import type { BitsPerCell, CellCounts } from "../model/cells.js";
import { bitsPerCellOf } from "../model/device.js";
import { writeEnergyPjOf } from "../model/energy.js";
import { checkBytes, checkOptions } from "../options/checks.js";
import { type DeviceOption, resolveDevice } from "../options/device.js";
import { checkLength } from "./buffers.js";

export interface BitDiff {
  readonly toOne: number;
  readonly toZero: number;
}

function changes(before: Uint8Array, after: Uint8Array, bitsPerCell: BitsPerCell, options: BackendOptions): CellCounts {
  checkOptions(options, ["backend"]);
  checkLength("after", after, checkBytes("before", before).length);
  return chooseBackend(options.backend).countChanges(before, after, bitsPerCell);
}

/** Counts the bits that go from 0 to 1, and from 1 to 0, between two buffers of one length. */
export function bitDiff(before: Uint8Array, after: Uint8Array, options: BackendOptions = {}): BitDiff {
  const [toZero, toOne] = changes(before, after, 1, options);
  return { toOne, toZero };
}

/** The energy in pJ to program the cells that differ between two buffers of one length. */
export function writeEnergy(
  before: Uint8Array,
  after: Uint8Array,
  device: DeviceOption = "slc",
  options: BackendOptions = {},
): number {
  const figures = resolveDevice(device);
  return writeEnergyPjOf(changes(before, after, bitsPerCellOf(figures), options), figures);
}
