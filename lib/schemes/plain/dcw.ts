import { PENG } from "../../model/papers.js";
import { liuDelays, scheme } from "../scheme.js";

export const dcw = scheme({
  name: "dcw",
  description: "Data-comparison write: stores the data as it is and programs only the cells that differ. The baseline.",
  source: `Yang et al., as described in ${PENG}`,
  params: {},
  plan: (_, { blockBytes }) => ({ family: "plain", blockBytes, auxBits: 0 }),
  hardware: () => liuDelays(2, 0, 0),
});
