const SETTLED = 1e-14;
const MAX_STEPS = 10_000;

/**
 * The long-run mean of `values` over a Markov chain that starts in state 0, as memory starts with zeros. `spread` adds
 * a state's share to the states that follow it. Rewriting the same word keeps the state, so the chain never cycles.
 */
export function steadyMean(
  values: readonly number[],
  spread: (state: number, share: number, next: Float64Array) => void,
): number {
  let shares = new Float64Array(values.length);
  shares[0] = 1;
  for (let step = 0, change = 1; change > SETTLED && step < MAX_STEPS; step++) {
    const [now, next] = [shares, new Float64Array(values.length)];
    for (const [state, share] of now.entries()) if (share > 0) spread(state, share, next);
    change = next.reduce((most, share, state) => Math.max(most, Math.abs(share - now[state])), 0);
    shares = next;
  }
  return shares.reduce((sum, share, state) => sum + share * values[state], 0);
}
