/** What it costs to change one bit. */
export interface BitCosts {
  readonly toOne: number;
  readonly toZero: number;
}

export const BY_FLIPS: BitCosts = { toOne: 1, toZero: 1 };

/** The chance of each count of heads in `tosses` tosses of a fair coin. */
export function coinChances(tosses: number): number[] {
  let chances = [1];
  for (let i = 0; i < tosses; i++)
    chances = [...chances, 0].map((chance, heads) => (chance + (chances[heads - 1] ?? 0)) / 2);
  return chances;
}

/**
 * The one-step cost of Mirhoseini's P(n, 1), which stores a word and a flag, plain or inverted. Over a random stored
 * code, a random word differs in some of its zeros and some of its ones, and the complement differs in the rest.
 */
export function pairCost(wordBits: number, { toOne, toZero }: BitCosts): number {
  const codeBits = wordBits + 1;
  let mean = 0;
  for (const [zeros, chance] of coinChances(codeBits).entries()) {
    const both = zeros * toOne + (codeBits - zeros) * toZero;
    const downChances = coinChances(codeBits - zeros);
    for (const [up, upChance] of coinChances(zeros).entries()) {
      for (let down = 0; down < downChances.length; down++) {
        const plain = up * toOne + down * toZero;
        mean += chance * upChance * downChances[down] * Math.min(plain, both - plain);
      }
    }
  }
  return mean;
}

/** Costs closer than this, relatively, are a tie: rounding must not pick between them. */
export const COST_TOLERANCE = 1e-11;

/**
 * Mirhoseini's dynamic program: the sizes of the `parts` parts of a word, each coded as a complement pair, that have
 * the least one-step cost. Sizes ascend, and of equally good splits the one with the smallest first part wins.
 */
export function splitWord(wordBits: number, parts: number, costs: BitCosts): number[] {
  if (parts === 1) return [wordBits];
  const single = Array.from({ length: wordBits - parts + 2 }, (_, bits) => pairCost(bits, costs));
  // best[n] splits n bits into as many parts as have been added so far.
  let best = [{ cost: 0, sizes: [] as number[] }];
  for (let added = 1; added <= parts; added++) {
    const fewer = best;
    best = [];
    for (let bits = added; bits <= wordBits; bits++) {
      for (let first = 1; first < single.length; first++) {
        const rest = fewer[bits - first];
        if (rest && !(single[first] + rest.cost >= best[bits]?.cost * (1 - COST_TOLERANCE))) {
          best[bits] = { cost: single[first] + rest.cost, sizes: [first, ...rest.sizes] };
        }
      }
    }
  }
  return best[wordBits].sizes;
}
