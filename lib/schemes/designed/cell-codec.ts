import { CellPatterns } from "../../design/cell-patterns.js";
import { ImageError } from "../../errors.js";
import { copyBits, readField, writeField } from "../../model/bits.js";
import type { BasePlan, BlockCodec } from "../codec.js";

/**
 * A word of N cells is stored in those cells and one aux cell. Cells of the block that fill no word are stored plain.
 *
 *     word, from bit 0   | N + 1 bits: each cell's state within its pair | N - 1 bits: the rank of the costly cells |
 */
export interface CellCodePlan extends BasePlan {
  readonly family: "cell-code";
  readonly cells: number;
  /** Cell values: the cheap pair, then the costly pair. */
  readonly states: readonly number[];
}

export function cellCodec({ cells, states, blockBytes, auxBits }: CellCodePlan): BlockCodec {
  const patterns = new CellPatterns(cells + 1);
  const words = auxBits / 2;
  const cellAt = (word: number, cell: number): number =>
    cell < cells ? 2 * (word * cells + cell) : 8 * blockBytes + 2 * word;
  return {
    encode(data, image) {
      for (let word = 0; word < words; word++) {
        const choices = readField(data.words, 2 * word * cells, cells + 1);
        const costly = patterns.unrank(readField(data.words, 2 * word * cells + cells + 1, cells - 1));
        for (let cell = 0; cell <= cells; cell++) {
          writeField(
            image.words,
            cellAt(word, cell),
            2,
            states[2 * ((costly >>> cell) & 1) + ((choices >>> cell) & 1)],
          );
        }
      }
      copyBits(data.words, image.words, 2 * words * cells, 8 * blockBytes);
    },
    decode(image, data) {
      for (let word = 0; word < words; word++) {
        let choices = 0;
        let costly = 0;
        for (let cell = 0; cell <= cells; cell++) {
          const state = states.indexOf(readField(image.words, cellAt(word, cell), 2));
          choices |= (state & 1) << cell;
          costly |= (state >>> 1) << cell;
        }
        const rank = patterns.rank(costly);
        if (rank >= 1 << (cells - 1)) throw new ImageError("a word has costly cells that no code has");
        writeField(data.words, 2 * word * cells, cells + 1, choices);
        if (cells > 1) writeField(data.words, 2 * word * cells + cells + 1, cells - 1, rank);
      }
      copyBits(image.words, data.words, 2 * words * cells, 8 * blockBytes);
    },
  };
}
