import { LIU } from "../../model/papers.js";
import { scheme } from "../scheme.js";
import { compressorHardware, compressPlan, rotateParam } from "./define.js";

export const fpc = scheme({
  name: "fpc",
  description:
    "Frequent pattern compression: gives short codes to 32-bit words that are zero, small, padded or repeated.",
  source: `Alameldeen and Wood, as evaluated in ${LIU}`,
  params: { rotate: rotateParam("off") },
  plan: ({ rotate }, target) => compressPlan({ compressor: "frequent-patterns", values: [] }, rotate, target),
  hardware: () => compressorHardware(8, 5),
});
