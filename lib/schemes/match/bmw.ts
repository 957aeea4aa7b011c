import { InputError } from "../../errors.js";
import { ceilLog2 } from "../../model/bits.js";
import { PENG } from "../../model/papers.js";
import { choiceParam, type Param, powersOfTwo } from "../params.js";
import { type Scheme, scheme } from "../scheme.js";
import type { MatchPlan } from "./codec.js";

const parts: Param<number> = {
  ...choiceParam("parts in a block", 128, powersOfTwo(2, 256)),
  defaultText: "block bytes / 8, at most 128",
  defaultFor: ({ blockBytes }) => Math.max(2, Math.min(blockBytes / 8, 128)),
};

function bipartiteMatchingWrite(
  name: string,
  matcher: MatchPlan["matcher"],
  description: string,
): Scheme<{ parts: number }> {
  return scheme({
    name,
    description,
    source: PENG,
    params: { parts },
    plan({ parts }, { blockBytes }) {
      if (parts > 8 * blockBytes) {
        throw new InputError(`a block of ${8 * blockBytes} bits cannot be cut into ${parts} parts; use fewer`);
      }
      return { family: "match", blockBytes, auxBits: parts * (ceilLog2(parts) + 1), parts, matcher };
    },
  });
}

export const bmwGreedy = bipartiteMatchingWrite(
  "bmw-greedy",
  "greedy",
  "Bipartite matching write: each part of the block in turn takes the free slot that it resembles most.",
);

export const bmwKm = bipartiteMatchingWrite(
  "bmw-km",
  "hungarian",
  "Bipartite matching write: places the parts of the block in the slots that flip the fewest bits in all.",
);
