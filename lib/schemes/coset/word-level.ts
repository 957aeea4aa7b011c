import { ImageError } from "../../errors.js";
import { lowBits, readField, writeField } from "../../model/bits.js";
import { type Block, LINE_BITS, LINE_BYTES, LINE_WORDS } from "../../model/block.js";
import { type CellCosts, costOfChanges, S1, S2, STATES } from "../../model/cells.js";
import { type BasePlan, type BlockCodec, type LineCodec, type LineNote, lineByLine } from "../codec.js";
import type { Target } from "../params.js";
import { wholeLines } from "../scheme.js";
import { C1, inverseOf, mappedCost, mapRange, risingCosts, type SymbolMap } from "./candidates.js";
import { GROUP_MAPS, RestrictedChoice } from "./restricted.js";

/**
 * Word-level compression: when the top r + 1 bits of each 64-bit word of a line are equal, the top r hold the
 * selectors of that word's sub-blocks. One aux cell for each line is S1 when this applies and S2 for a raw line.
 *
 *                 bit 0                                          64 - r                       63
 *     restricted    | sub-blocks | an odd data bit, unmapped | a bit for each sub-block | group |
 *     unrestricted  | sub-blocks                             | a cell for each sub-block | spare |
 */
export interface WordLevelPlan extends BasePlan, CellCosts, WordLevelShape {
  readonly family: "word-level";
}

export interface WordLevelShape {
  readonly widthBits: number;
  readonly reclaimedBits: number;
  /** The candidates: C1 to C3 for restricted coding. */
  readonly maps: readonly SymbolMap[];
  readonly isRestricted: boolean;
  readonly threshold: number;
}

const RAW_FORM = 0;
const COMPRESSED_FORM = 1;

export function wordLevelPlan(shape: WordLevelShape, target: Target): WordLevelPlan {
  const selectorCells = ~lowBits(mappedBitsOf(shape) - 32) >>> 0;
  return {
    family: "word-level",
    blockBytes: target.blockBytes,
    auxBits: 2 * wholeLines(target),
    ...shape,
    ...risingCosts(target),
    forms: ["raw", "compressed"],
    selectorMasks: Array.from({ length: 2 * LINE_WORDS }, (_, i) =>
      i >= LINE_WORDS && i % 2 === 1 ? selectorCells : 0,
    ),
  };
}

/** The data bits that fill whole cells. */
function mappedBitsOf({ reclaimedBits }: WordLevelShape): number {
  return (64 - reclaimedBits) & ~1;
}

/** Whether the top `count` bits are equal in each 64-bit word of the line that starts at 32-bit word `start`. */
export function topBitsAreEqual(words: Int32Array, start: number, count: number): boolean {
  for (let high = start + 1; high < start + LINE_WORDS; high += 2) {
    if (words[high] >> (32 - count) !== words[high] >> 31) return false;
  }
  return true;
}

class WordLevelCodec implements LineCodec {
  private readonly dataBits: number;
  private readonly bounds: number[] = [];
  private readonly costs: CellCosts;
  private readonly restricted?: RestrictedChoice;

  constructor(private readonly plan: WordLevelPlan) {
    this.dataBits = 64 - plan.reclaimedBits;
    for (let bit = 0; bit < mappedBitsOf(plan); bit += plan.widthBits) this.bounds.push(bit);
    this.bounds.push(mappedBitsOf(plan));
    this.costs = { bitsPerCell: 2, valueCosts: plan.valueCosts };
    if (plan.isRestricted) this.restricted = new RestrictedChoice(this.bounds, this.costs, plan.threshold);
  }

  encode(data: Block, cells: Block, _aux: number, note: LineNote): number {
    const { reclaimedBits } = this.plan;
    const compresses = topBitsAreEqual(data.words, 0, reclaimedBits + 1);
    note.form = compresses ? COMPRESSED_FORM : RAW_FORM;
    note.payloadBytes = compresses ? LINE_BYTES - reclaimedBits : LINE_BYTES;
    if (!compresses) {
      cells.words.set(data.words);
      return S2;
    }
    for (let start = 0; start < LINE_BITS; start += 64) {
      if (this.restricted) this.encodeRestricted(this.restricted, data.words, cells.words, start);
      else this.encodeUnrestricted(data.words, cells.words, start);
    }
    return S1;
  }

  decode(cells: Block, aux: number, data: Block): void {
    data.words.set(cells.words);
    if (aux === S2) return;
    if (aux !== S1) throw new ImageError("the cell that flags a line is neither S1 (compressed) nor S2 (raw)");
    const { bounds, dataBits } = this;
    for (let start = 0; start < LINE_BITS; start += 64) {
      for (let j = 0; j + 1 < bounds.length; j++) {
        const map = this.storedMap(cells.words, start, j);
        mapRange(cells.words, data.words, start + bounds[j], start + bounds[j + 1], inverseOf(map));
      }
      writeField(data.words, start + dataBits, 64 - dataBits, -readField(data.words, start + dataBits - 1, 1));
    }
  }

  private encodeRestricted(choice: RestrictedChoice, data: Int32Array, cells: Int32Array, start: number): void {
    const { bounds, dataBits } = this;
    const group = choice.choose(data, cells, start, readField(cells, start + 63, 1));
    if (dataBits % 2 === 1) writeField(cells, start + dataBits - 1, 1, readField(data, start + dataBits - 1, 1));
    for (let j = 0; j + 1 < bounds.length; j++) {
      const selector = choice.selectors[group][j];
      mapRange(data, cells, start + bounds[j], start + bounds[j + 1], selector === 1 ? GROUP_MAPS[group] : C1);
      writeField(cells, start + dataBits + j, 1, selector);
    }
    writeField(cells, start + 63, 1, group);
  }

  private encodeUnrestricted(data: Int32Array, cells: Int32Array, start: number): void {
    const { bounds, costs } = this;
    const { maps } = this.plan;
    for (let j = 0; j + 1 < bounds.length; j++) {
      const selectorAt = start + this.dataBits + 2 * j;
      let best = 0;
      let least = Number.POSITIVE_INFINITY;
      for (let candidate = 0; candidate < maps.length; candidate++) {
        const cost =
          mappedCost(data, cells, start + bounds[j], start + bounds[j + 1], maps[candidate], costs) +
          costOfChanges(readField(cells, selectorAt, 2), STATES[candidate], 0b11, costs);
        if (cost < least) {
          best = candidate;
          least = cost;
        }
      }
      mapRange(data, cells, start + bounds[j], start + bounds[j + 1], maps[best]);
      writeField(cells, selectorAt, 2, STATES[best]);
    }
  }

  private storedMap(cells: Int32Array, start: number, subBlock: number): SymbolMap {
    const selectorsAt = start + this.dataBits;
    if (this.restricted) {
      return readField(cells, selectorsAt + subBlock, 1) === 1 ? GROUP_MAPS[readField(cells, start + 63, 1)] : C1;
    }
    const candidate = STATES.indexOf(readField(cells, selectorsAt + 2 * subBlock, 2));
    if (candidate >= this.plan.maps.length)
      throw new ImageError(`a selector names C${candidate + 1}, which is not a candidate`);
    return this.plan.maps[candidate];
  }
}

export function wordLevelCodec(plan: WordLevelPlan): BlockCodec {
  return lineByLine(plan, new WordLevelCodec(plan));
}
