import { popcount } from "../model/bits.js";
import { costMatrix } from "./partitions.js";
import type { Problem } from "./problem.js";

/**
 * The integer program is a set partition. A *cluster* is the 2^K codes of one word, and the one-step cost is a sum
 * over clusters, so there is a binary variable for each possible cluster and each code must be in exactly one.
 * Clusters carry no word, which removes the symmetry of renaming words.
 */
export interface Cluster {
  /** Ascending. */
  readonly codes: readonly number[];
  /** The cost of writing its word, summed over every stored code. */
  readonly cost: number;
}

export function clusterCount({ codeBits, extraBits }: Problem): number {
  let count = 1;
  for (let i = 0; i < 2 ** extraBits; i++) count = (count * (2 ** codeBits - i)) / (i + 1);
  return count;
}

export function allClusters(problem: Problem): Cluster[] {
  const costsTo = costMatrix(problem);
  const size = 1 << problem.extraBits;
  const levels = Array.from({ length: size + 1 }, () =>
    new Float64Array(costsTo.length).fill(Number.POSITIVE_INFINITY),
  );
  const clusters: Cluster[] = [];
  function extend(codes: readonly number[]): void {
    const [before, after] = [levels[codes.length], levels[codes.length + 1]];
    for (let code = (codes.at(-1) ?? -1) + 1; code < costsTo.length; code++) {
      const costs = costsTo[code];
      let cost = 0;
      for (let stored = 0; stored < after.length; stored++) {
        after[stored] = Math.min(before[stored], costs[stored]);
        cost += after[stored];
      }
      if (codes.length + 1 === size) clusters.push({ codes: [...codes, code], cost });
      else extend([...codes, code]);
    }
  }
  extend([]);
  return clusters;
}

/** Renaming bit positions keeps every cost. Two clusters have one shape when such a renaming relates them. */
export function shapeOf(codes: readonly number[], codeBits: number): string {
  const orders = (rest: readonly number[]): number[][] =>
    rest.length <= 1
      ? [[...rest]]
      : rest.flatMap((code, i) => orders(rest.toSpliced(i, 1)).map((order) => [code, ...order]));
  const columnsOf = (order: readonly number[]): string =>
    Array.from({ length: codeBits }, (_, bit) => order.reduce((column, code) => 2 * column + ((code >>> bit) & 1), 0))
      .sort()
      .join();
  return orders(codes).map(columnsOf).sort()[0];
}

/** Breaks the symmetry of renaming bits, which keeps code 0: its cluster may have each shape in only one way. */
export function withoutRenamings(clusters: readonly Cluster[], codeBits: number): Cluster[] {
  const seen = new Set<string>();
  return clusters.filter(({ codes }) => {
    if (codes[0] !== 0) return true;
    const shape = shapeOf(codes, codeBits);
    return !seen.has(shape) && seen.add(shape);
  });
}

/** Long sums are broken over lines, as the LP format requires. */
function sumOf(terms: readonly string[]): string {
  return terms.map((term, i) => (i === 0 ? ` ${term}` : `${i % 6 === 0 ? "\n" : ""} + ${term}`)).join("");
}

/**
 * The linear relaxation, folded by symmetry: a row for each count of ones in a code, and of the clusters with the
 * same counts only the cheapest. Its dual values price the codes.
 */
export function relaxationLp(clusters: readonly Cluster[], codeBits: number): string {
  const cheapest = new Map<number, Cluster>();
  for (const cluster of clusters) {
    const key = cluster.codes.reduce((sum, code) => sum + 8 ** popcount(code), 0);
    if (cluster.cost < (cheapest.get(key)?.cost ?? Number.POSITIVE_INFINITY)) cheapest.set(key, cluster);
  }
  const columns = [...cheapest.values()];
  const allCodes = Array.from({ length: 1 << codeBits }, (_, code) => code);
  const rows = Array.from({ length: codeBits + 1 }, (_, ones) => {
    const among = (codes: readonly number[]): number => codes.filter((code) => popcount(code) === ones).length;
    return ` ones${ones}:${sumOf(columns.map(({ codes }, i) => `${among(codes)} x${i}`))} = ${among(allCodes)}`;
  });
  return [
    "Minimize",
    ` cost:${sumOf(columns.map(({ cost }, i) => `${cost} x${i}`))}`,
    "Subject To",
    ...rows,
    "End",
    "",
  ].join("\n");
}

/** The model in CPLEX LP format, with every cost times `scale`. A variable's name lists its cluster's codes. */
export function partitionLp(clusters: readonly Cluster[], codeBits: number, scale: number): string {
  const names = clusters.map(({ codes }) => `x_${codes.join("_")}`);
  const rows = Array.from({ length: 1 << codeBits }, (): string[] => []);
  for (const [i, { codes }] of clusters.entries()) for (const code of codes) rows[code].push(names[i]);
  return [
    "\\ Each variable is the set of codes of one word. Each code belongs to exactly one word.",
    "Minimize",
    ` cost:${sumOf(clusters.map(({ cost }, i) => `${cost * scale} ${names[i]}`))}`,
    "Subject To",
    ...rows.map((row, code) => ` code${code}:${sumOf(row)} = 1`),
    "Binary",
    ...names.map((name) => ` ${name}`),
    "End",
    "",
  ].join("\n");
}
