import type { LineCompressor } from "./payload.js";
import { ZeroDedup } from "./zero-dedup.js";

/** The order is part of the format of packed lines. */
export const COMPRESSOR_KINDS = ["zero-dedup"] as const;

export interface CompressorPlan {
  readonly compressor: (typeof COMPRESSOR_KINDS)[number];
  /** The seven frequent values, or none. */
  readonly values: readonly number[];
}

export function createLineCompressor({ compressor, values }: CompressorPlan): LineCompressor {
  switch (compressor) {
    case "zero-dedup":
      return new ZeroDedup(values);
  }
}
