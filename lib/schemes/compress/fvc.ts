import { LIU } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { compressorHardware, compressPlan, rotateParam, valuesParam } from "./define.js";

/** The seven most frequent in Liu's section III-C. */
export const FVC_VALUES: readonly number[] = [0, 1, 2, 4, 3, 0xffff, 5];

export const fvc = scheme({
  name: "fvc",
  description: "Frequent value compression: a 3-bit code for each 16-bit word, then the words that have no code.",
  source: `Yang et al., as evaluated in ${LIU}`,
  params: { values: valuesParam(FVC_VALUES, 0), rotate: rotateParam("off") },
  plan: ({ values, rotate }, target) => compressPlan({ compressor: "frequent-values", values }, rotate, target),
  hardware: () => compressorHardware(4, 5),
});
