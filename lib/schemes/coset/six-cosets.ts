import { S1, S2, S3, S4, STATES } from "../../model/cells.js";
import { SEYEDZADEH } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { risingCosts, sendToStates } from "./candidates.js";
import { cosetPlan, widthParam } from "./codec.js";

/** For each pair of symbols sent to S1 and S2, the order that leaves the most symbols in the state that C1 gives. */
const MAPS = [
  [S1, S2, S3, S4],
  [S1, S3, S2, S4],
  [S1, S4, S3, S2],
  [S3, S2, S1, S4],
  [S4, S2, S3, S1],
  [S3, S4, S1, S2],
].map(sendToStates);

export const sixCosets = scheme({
  name: "6cosets",
  description: "Sends any two of the four symbols to the two cheap states, with two aux cells to say which.",
  source: `Wang et al., as described in ${SEYEDZADEH}`,
  needsMlc: true,
  params: { width: widthParam(512) },
  plan({ width }, target) {
    const costs = risingCosts(target);
    const costOf = (pair: number): number => costs.valueCosts[pair & 3] + costs.valueCosts[pair >>> 2];
    const pairs = STATES.flatMap((second) => STATES.map((first) => first | (second << 2)));
    const selectors = pairs.sort((a, b) => costOf(a) - costOf(b)).slice(0, MAPS.length);
    return cosetPlan(width, { maps: MAPS, masks: [], selectors, selectorBits: 4 }, costs, target);
  },
});
