import { SEYEDZADEH } from "../../model/papers.js";
import { type Scheme, scheme } from "../scheme.js";
import { widthParam } from "./codec.js";
import { wordLevelPlan } from "./word-level.js";
import { firstCosets } from "./words.js";

function wlcCosets(count: number): Scheme<{ width: number }> {
  return scheme({
    name: `wlc-${count}cosets`,
    description: `Reclaims the sign bits of each 64-bit word for the selectors of ${count}cosets.`,
    source: SEYEDZADEH,
    needsMlc: true,
    params: { width: widthParam(32, 8, 64) },
    plan: ({ width }, target) =>
      wordLevelPlan(
        {
          widthBits: width,
          reclaimedBits: 128 / width,
          maps: firstCosets(count).maps,
          isRestricted: false,
          threshold: 0,
        },
        target,
      ),
  });
}

export const wlcFourCosets = wlcCosets(4);
export const wlcThreeCosets = wlcCosets(3);
