import { costOf, range } from "../support/oracle.js";

export const RATIO = "slc:toOne=1,toZero=2";
export const FLIPS = "slc:toOne=1,toZero=1";

/** N, K; with costs 1 and 2 the bound and the DP; by flips the bound, the DP and the best linear code known. */
export const TABLE = [
  [2, 1, 1.125, 1.125, 0.75, 0.75, 0.75],
  [3, 1, 1.734375, 1.734375, 1.25, 1.25, 1.25],
  [4, 1, 2.324219, 2.324219, 1.5625, 1.5625, 1.5625],
  [4, 2, 2.05957, 2.25, 1.5, 1.5, 1.5],
  [4, 3, 1.889648, 2.375, 1.4375, 1.75, 1.4375],
  [8, 1, 4.849503, 4.849503, 3.269531, 3.269531, 3.269531],
  [8, 2, 4.339935, 4.648438, 3.046875, 3.125, 3.085938],
  [8, 3, 3.994692, 4.574219, 2.78125, 3.0625, 2.933594],
  [8, 4, 3.734445, 4.5, 2.636719, 3, 2.765625],
];

export function costsFrom(stored, codes, toOne, toZero) {
  return codes.map((code) => costOf([stored & 255, stored >> 8], [code & 255, code >> 8], [toZero, toOne]));
}

export function oneStepOf(table, codeBits, toOne, toZero) {
  const costs = range(2 ** codeBits).flatMap((stored) =>
    table.map((codes) => Math.min(...costsFrom(stored, codes, toOne, toZero))),
  );
  return costs.reduce((a, b) => a + b) / costs.length;
}

/** The least one-step cost over every way to deal out the codes. For up to 16 codes. */
export function bruteForceOptimum(wordBits, extraBits, toOne, toZero) {
  const codeBits = wordBits + extraBits;
  const choose = (items, count) =>
    count === 0
      ? [[]]
      : items.flatMap((item, i) => choose(items.slice(i + 1), count - 1).map((rest) => [item, ...rest]));
  const memo =
    (work, known = new Map()) =>
    (codes) =>
      known.get(`${codes}`) ?? known.set(`${codes}`, work(codes)).get(`${codes}`);
  const costOfWord = memo((codes) => oneStepOf([codes], codeBits, toOne, toZero));
  const least = memo(([first, ...others]) => {
    if (first === undefined) return 0;
    const totals = choose(others, 2 ** extraBits - 1).map(
      (mates) => costOfWord([first, ...mates]) + least(others.filter((code) => !mates.includes(code))),
    );
    return Math.min(...totals);
  });
  return least(range(2 ** codeBits)) / 2 ** wordBits;
}
