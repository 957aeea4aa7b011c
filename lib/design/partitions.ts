import type { Random } from "../model/random.js";
import type { Landscape } from "./anneal.js";
import { writeCost } from "./codebook.js";
import type { Problem } from "./problem.js";
import type { Table } from "./table-costs.js";

/** `costsTo[code][stored]`, the cost of every write of one code over another. */
export function costMatrix({ codeBits, costs }: Problem): Float64Array[] {
  const length = 1 << codeBits;
  return Array.from({ length }, (_, code) =>
    Float64Array.from({ length }, (_, stored) => writeCost(stored, code, costs)),
  );
}

interface Place {
  readonly word: number;
  readonly slot: number;
}

/** Any way to deal the codes out to the words, by one-step cost. A neighbour swaps two codes between words. */
export class Partitions implements Landscape<Table> {
  cost = 0;
  readonly stepWork: number;
  private readonly table: number[][];
  private readonly costsTo: Float64Array[];
  /** For each word and each stored code: the cost of the word's cheapest code, and of its second cheapest. */
  private readonly least: Float64Array[];
  private readonly second: Float64Array[];
  private readonly sums: number[];
  private readonly writes: number;
  private swap: readonly Place[] = [];

  constructor(start: Table, problem: Problem) {
    const codes = 1 << problem.codeBits;
    this.table = start.map((word) => [...word]);
    this.costsTo = costMatrix(problem);
    this.least = start.map(() => new Float64Array(codes));
    this.second = start.map(() => new Float64Array(codes));
    this.sums = start.map(() => 0);
    this.writes = start.length * codes;
    this.stepWork = 2 * codes + 64;
    for (const word of start.keys()) this.refresh(word);
  }

  propose(random: Random): number {
    const { table } = this;
    const first = random.below(table.length);
    const other = (first + 1 + random.below(table.length - 1)) % table.length;
    const [a, b] = [first, other].map((word) => ({ word, slot: random.below(table[word].length) }));
    this.swap = [a, b];
    return this.cost + (this.riseOf(a, table[b.word][b.slot]) + this.riseOf(b, table[a.word][a.slot])) / this.writes;
  }

  accept(): void {
    const { table } = this;
    const [a, b] = this.swap;
    [table[a.word][a.slot], table[b.word][b.slot]] = [table[b.word][b.slot], table[a.word][a.slot]];
    this.refresh(a.word);
    this.refresh(b.word);
  }

  snapshot(): Table {
    return inOrder(this.table);
  }

  private riseOf({ word, slot }: Place, code: number): number {
    const [least, second] = [this.least[word], this.second[word]];
    const [lost, gained] = [this.costsTo[this.table[word][slot]], this.costsTo[code]];
    let sum = 0;
    for (let stored = 0; stored < least.length; stored++) {
      const kept = lost[stored] === least[stored] ? second[stored] : least[stored];
      sum += Math.min(gained[stored], kept);
    }
    return sum - this.sums[word];
  }

  private refresh(word: number): void {
    const least = this.least[word].fill(Number.POSITIVE_INFINITY);
    const second = this.second[word].fill(Number.POSITIVE_INFINITY);
    for (const code of this.table[word]) {
      const costs = this.costsTo[code];
      for (let stored = 0; stored < least.length; stored++) {
        second[stored] = Math.min(second[stored], Math.max(least[stored], costs[stored]));
        least[stored] = Math.min(least[stored], costs[stored]);
      }
    }
    const sum = least.reduce((total, cost) => total + cost);
    this.cost += (sum - this.sums[word]) / this.writes;
    this.sums[word] = sum;
  }
}

/** Which word gets which codes changes no cost, so they go in order. Word 0 then has code 0, as fresh memory does. */
export function inOrder(table: Table): Table {
  return table.map((codes) => codes.toSorted((a, b) => a - b)).sort((a, b) => a[0] - b[0]);
}
