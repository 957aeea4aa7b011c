import { ImageError } from "../../errors.js";
import { blend, rangeMask, readField, writeField } from "../../model/bits.js";
import { LINE_WORDS } from "../../model/block.js";
import { type CellCosts, costOfChanges, STATES } from "../../model/cells.js";
import { fieldCost } from "../choice.js";
import { C1, C2, C3, C4, inverseOf, mapSymbols, type SymbolMap } from "./candidates.js";

/** Candidate i XORs the line with mask i, maps its symbols by map i, and is named by selector i. */
export interface Candidates {
  readonly maps: readonly SymbolMap[];
  /** 16 words for each candidate, or none at all. */
  readonly masks: readonly number[];
  readonly selectors: readonly number[];
  readonly selectorBits: number;
}

/** The first `count` of C1 to C4, each named by the state of the same number. */
export function firstCosets(count: number): Candidates {
  return { maps: [C1, C2, C3, C4].slice(0, count), masks: [], selectors: STATES.slice(0, count), selectorBits: 2 };
}

/** Codes a word as the cheapest of its candidates, its selector included. The first wins a tie. */
export class CosetWords {
  private readonly maps: readonly SymbolMap[];
  private readonly selectors: readonly number[];
  private readonly selectorBits: number;
  private readonly masks: Int32Array;
  private readonly costs: CellCosts;

  /** Selectors end at bit `selectorsEnd` of the image. */
  constructor(
    plan: Candidates & CellCosts,
    private readonly selectorsEnd: number,
    private readonly tieKeepsStored = false,
  ) {
    ({ maps: this.maps, selectors: this.selectors, selectorBits: this.selectorBits } = plan);
    this.costs = { bitsPerCell: plan.bitsPerCell, valueCosts: plan.valueCosts };
    this.masks = new Int32Array(plan.maps.length * LINE_WORDS);
    this.masks.set(plan.masks);
  }

  /** The word is bits [begin, end) of both `data` and `image`. */
  encode(data: Int32Array, image: Int32Array, begin: number, end: number, selectorAt: number): void {
    const { selectors, selectorBits, costs } = this;
    const kept = this.tieKeepsStored ? readField(image, selectorAt, selectorBits) : -1;
    let best = 0;
    let least = Number.POSITIVE_INFINITY;
    for (let candidate = 0; candidate < selectors.length; candidate++) {
      let cost = fieldCost(image, selectorAt, selectorBits, selectors[candidate], this.selectorsEnd, costs);
      for (let word = begin >>> 5; 32 * word < end; word++) {
        cost += costOfChanges(image[word], this.coded(data, word, candidate), rangeMask(word, begin, end), costs);
      }
      if (cost < least || (cost === least && selectors[candidate] === kept)) {
        best = candidate;
        least = cost;
      }
    }
    for (let word = begin >>> 5; 32 * word < end; word++) {
      image[word] = blend(rangeMask(word, begin, end), this.coded(data, word, best), image[word]);
    }
    writeField(image, selectorAt, selectorBits, selectors[best]);
  }

  decode(image: Int32Array, data: Int32Array, begin: number, end: number, selectorAt: number): void {
    const candidate = this.selectors.indexOf(readField(image, selectorAt, this.selectorBits));
    if (candidate < 0) throw new ImageError("a selector names no candidate");
    const inverse = inverseOf(this.maps[candidate]);
    for (let word = begin >>> 5; 32 * word < end; word++) {
      const plain = mapSymbols(image[word], inverse) ^ this.maskOf(word, candidate);
      data[word] = blend(rangeMask(word, begin, end), plain, data[word]);
    }
  }

  private coded(data: Int32Array, word: number, candidate: number): number {
    return mapSymbols(data[word] ^ this.maskOf(word, candidate), this.maps[candidate]);
  }

  private maskOf(word: number, candidate: number): number {
    return this.masks[candidate * LINE_WORDS + (word % LINE_WORDS)];
  }
}
