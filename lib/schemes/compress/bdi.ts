import { LIU } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { compressorHardware, compressPlan, rotateParam } from "./define.js";

export const bdi = scheme({
  name: "bdi",
  description: "Base-delta-immediate: stores the elements of a line as small deltas from one base or from zero.",
  source: `Pekhimenko et al., as evaluated in ${LIU}`,
  params: { rotate: rotateParam("off") },
  plan: ({ rotate }, target) => compressPlan({ compressor: "base-delta-immediate", values: [] }, rotate, target),
  hardware: () => compressorHardware(8, 2),
});
