import { BaseDeltaImmediate } from "./base-delta.js";
import { FrequentPatterns } from "./frequent-patterns.js";
import { frequentValueCompressor } from "./frequent-values.js";
import type { LineCompressor } from "./payload.js";
import { ZeroDedup } from "./zero-dedup.js";

/** The order is part of the format of packed lines. */
export const COMPRESSOR_KINDS = ["zero-dedup", "frequent-values", "frequent-patterns", "base-delta-immediate"] as const;

export interface CompressorPlan {
  readonly compressor: (typeof COMPRESSOR_KINDS)[number];
  /** The seven frequent values, or none. */
  readonly values: readonly number[];
}

export function createLineCompressor({ compressor, values }: CompressorPlan): LineCompressor {
  switch (compressor) {
    case "zero-dedup":
      return new ZeroDedup(values);
    case "frequent-values":
      return frequentValueCompressor(values);
    case "frequent-patterns":
      return new FrequentPatterns();
    case "base-delta-immediate":
      return new BaseDeltaImmediate();
  }
}
