import { ImageError } from "../../errors.js";
import { Block, LINE_BITS, LINE_BYTES } from "../../model/block.js";
import { type CellCosts, S1, S2, S3 } from "../../model/cells.js";
import { type BasePlan, type BlockCodec, lineByLine } from "../codec.js";
import { BaseDeltaImmediate, BasePlusDelta } from "../compress/base-delta.js";
import { FrequentPatterns } from "../compress/frequent-patterns.js";
import { frequentValueCompressor } from "../compress/frequent-values.js";
import { ShortestOf } from "../compress/shortest.js";
import { ZeroDedup } from "../compress/zero-dedup.js";
import { type Candidates, CosetWords } from "./words.js";

/**
 * A line is compressed to make room for the selectors of its own words. Words past the payload, and their
 * selectors, stay as they are. One aux cell for each line gives the form:
 *
 *     S1   | 28 words of 16 bits | 28 selector cells | spare |
 *     S3   | 15 words of 32 bits | 15 selector cells | spare |
 *     S2   raw
 */
export interface CompressedCosetPlan extends BasePlan, CellCosts, Candidates {
  readonly family: "compressed-coset";
  readonly zdFvcValues: readonly number[];
  readonly fvcValues: readonly number[];
}

/** Forms 1 and 2; form 0 is raw. */
export const CODED_FORMS = [
  { flag: S1, widthBits: 16, payloadBits: 448 },
  { flag: S3, widthBits: 32, payloadBits: 480 },
] as const;

export function compressedCosetCodec(plan: CompressedCosetPlan): BlockCodec {
  const compressor = new ShortestOf([
    new ZeroDedup(plan.zdFvcValues),
    frequentValueCompressor(plan.fvcValues),
    new FrequentPatterns(),
    new BaseDeltaImmediate(),
    ...[8, 4, 2].map((elementBytes) => new BasePlusDelta(elementBytes)),
  ]);
  const words = new CosetWords(plan, LINE_BITS);
  const packed = new Block(LINE_BYTES);
  return lineByLine(plan, {
    encode(data, cells, _aux, note) {
      const bytes = compressor.compress(data, packed);
      note.form = 1 + CODED_FORMS.findIndex(({ payloadBits }) => 8 * bytes <= payloadBits);
      note.payloadBytes = note.form === 0 ? LINE_BYTES : bytes;
      if (note.form === 0) {
        cells.words.set(data.words);
        return S2;
      }
      const { flag, widthBits, payloadBits } = CODED_FORMS[note.form - 1];
      for (let bit = 0, at: number = payloadBits; bit < 8 * bytes; bit += widthBits, at += 2) {
        words.encode(packed.words, cells.words, bit, bit + widthBits, at);
      }
      return flag;
    },
    decode(cells, aux, data) {
      data.words.set(cells.words);
      if (aux === S2) return;
      const form = CODED_FORMS.find(({ flag }) => flag === aux);
      if (!form) throw new ImageError("the cell that gives a line's form is S4");
      const { widthBits, payloadBits } = form;
      for (let bit = 0, at: number = payloadBits; bit < payloadBits; bit += widthBits, at += 2) {
        words.decode(cells.words, packed.words, bit, bit + widthBits, at);
      }
      compressor.decompress(packed, payloadBits / 8, data);
    },
  });
}
