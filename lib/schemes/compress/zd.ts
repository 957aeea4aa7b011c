import { LIU } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { compressorHardware, compressPlan, rotateParam } from "./define.js";

export const zd = scheme({
  name: "zd",
  description:
    "Zero deduplication: stores a map of the non-zero 16-bit words, then those words, rotating them through the line.",
  source: LIU,
  params: { rotate: rotateParam("paper") },
  plan: ({ rotate }, target) => compressPlan({ compressor: "zero-dedup", values: [] }, rotate, target),
  hardware: () => compressorHardware(4, 5),
});
