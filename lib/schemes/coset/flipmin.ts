import { ceilLog2 } from "../../model/bits.js";
import { LINE_BITS, LINE_WORDS } from "../../model/block.js";
import { SEYEDZADEH } from "../../model/papers.js";
import { Random } from "../../model/random.js";
import { choiceParam, powersOfTwo } from "../params.js";
import { energyCosts, scheme, wholeLines } from "../scheme.js";
import { C1 } from "./candidates.js";
import { cosetPlan } from "./codec.js";

export const flipMin = scheme({
  name: "flipmin",
  description: "XORs each line with the cheapest of a fixed set of pseudo-random masks, the first of them all zeros.",
  source: `Jacobvitz et al., as evaluated in ${SEYEDZADEH}`,
  params: { candidates: choiceParam("masks to choose from", 16, powersOfTwo(2, 256)) },
  plan({ candidates }, target) {
    wholeLines(target);
    const random = new Random(0);
    const masks = Array.from({ length: candidates * LINE_WORDS }, (_, word) => (word < LINE_WORDS ? 0 : random.next()));
    const selectors = Array.from({ length: candidates }, (_, candidate) => candidate);
    const choices = { maps: selectors.map(() => C1), masks, selectors, selectorBits: ceilLog2(candidates) };
    return cosetPlan(LINE_BITS, choices, energyCosts(target), target);
  },
});
