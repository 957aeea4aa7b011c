import type { BlockCodec } from "./codec.js";
import { type CompressPlan, compressCodec } from "./compress/codec.js";
import { type WordLevelPlan, wordLevelCodec } from "./coset/word-level.js";
import { type InvertPlan, invertCodec } from "./invert/codec.js";
import { MatchCodec, type MatchPlan } from "./match/codec.js";
import { type PlainPlan, plainCodec } from "./plain/codec.js";

/** All that a back end needs to run a scheme. Neither back end knows a scheme by its name. */
export type Plan = PlainPlan | InvertPlan | MatchPlan | CompressPlan | WordLevelPlan;

export function createBlockCodec(plan: Plan): BlockCodec {
  switch (plan.family) {
    case "plain":
      return plainCodec();
    case "invert":
      return invertCodec(plan);
    case "match":
      return new MatchCodec(plan);
    case "compress":
      return compressCodec(plan);
    case "word-level":
      return wordLevelCodec(plan);
  }
}
