import { LIU } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { compressorHardware, compressPlan, rotateParam, valuesParam } from "./define.js";

/** Liu's Table II. */
export const ZD_FVC_VALUES: readonly number[] = [0xffff, 1, 2, 3, 4, 5, 8];

export const zdFvc = scheme({
  name: "zd-fvc",
  description: "Drops zero words, gives seven frequent values 3-bit codes, and rotates what is left through the line.",
  source: LIU,
  params: { values: valuesParam(ZD_FVC_VALUES, 1), rotate: rotateParam("paper") },
  plan: ({ values, rotate }, target) => compressPlan({ compressor: "zero-dedup", values }, rotate, target),
  hardware: () => compressorHardware(8, 7),
});
