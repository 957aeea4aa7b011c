import { type Layout, LINE_BYTES } from "./block.js";
import { type BitsPerCell, type CellCounts, newCellCounts } from "./cells.js";

/** What a replay counts for one scheme. Everything is an integer, and a list that no metric needs is empty. */
export interface SchemeCounts {
  data: CellCounts;
  aux: CellCounts;
  /** The part of `data` that fell on selectors inside the line. */
  selectors: CellCounts;
  /** Compression: lines written, by form. */
  forms: number[];
  /** Compression: lines written, by bytes of payload from 0 to 64. */
  writesBySize: number[];
  /** Latency: lines read, by bytes of payload. */
  readsBySize: number[];
  /** Latency: one entry, the block reads that found something to decode. */
  codedReads: number[];
  /** Latency: block writes, by the set of cell values that they programmed (bit v for value v). */
  writesByValues: number[];
  /** Disturbance: entry 2v + k - 1 counts idle cells that held value v beside k written cells. */
  exposed: number[];
  /** Wear: writes by cell position, data cells first, summed over blocks. */
  writesByCell: number[];
  /** Wear: the writes of the most written data cell, then aux cell. The only entries that are not sums. */
  hottest: number[];
}

export interface ReplayCounts {
  blockReads: number;
  blockWrites: number;
  coldWrites: number;
  resyncs: number;
  /** Lines of a written block that the write did not reach. */
  untouchedLines: number;
  schemes: SchemeCounts[];
  profile?: ProfileCounts;
}

export const ZERO_SIZES: readonly number[] = [1, 2, 4, 8, 16, 32, 64];
export const DEDUP_SIZES: readonly number[] = [1, 2, 4, 8];
export const TOP_BITS: readonly number[] = [4, 5, 6, 7, 8, 9];

/** What the written lines look like. */
export interface ProfileCounts {
  /** Aligned runs of bytes that are all zeros, for each of ZERO_SIZES. */
  zeroBlocks: number[];
  /** Bytes left after zero deduplication, for each word size in DEDUP_SIZES. */
  dedupBytes: number[];
  /** 16-bit words, by value. */
  values: number[];
  /** Lines whose 64-bit words each have so many equal top bits, for each of TOP_BITS. */
  wordLevel: number[];
}

const MAX_FORMS = 16;

function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

export interface Counted {
  readonly bitsPerCell: BitsPerCell;
  readonly wear: boolean;
  readonly disturbance: boolean;
  readonly latency: boolean;
}

export function newSchemeCounts(
  layout: Layout,
  compresses: boolean,
  { bitsPerCell, wear, disturbance, latency }: Counted,
): SchemeCounts {
  return {
    data: newCellCounts(),
    aux: newCellCounts(),
    selectors: newCellCounts(),
    forms: zeros(compresses ? MAX_FORMS : 0),
    writesBySize: zeros(compresses ? LINE_BYTES + 1 : 0),
    readsBySize: zeros(compresses && latency ? LINE_BYTES + 1 : 0),
    codedReads: zeros(latency ? 1 : 0),
    writesByValues: zeros(latency ? 16 : 0),
    exposed: zeros(disturbance ? 8 : 0),
    writesByCell: zeros(wear ? Math.ceil((8 * layout.blockBytes + layout.auxBits) / bitsPerCell) : 0),
    hottest: zeros(wear ? 2 : 0),
  };
}

export function newProfileCounts(): ProfileCounts {
  return {
    zeroBlocks: zeros(ZERO_SIZES.length),
    dedupBytes: zeros(DEDUP_SIZES.length),
    values: zeros(1 << 16),
    wordLevel: zeros(TOP_BITS.length),
  };
}
