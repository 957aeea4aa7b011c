import { MAX_CELLS, statesByCost } from "../../design/cell-patterns.js";
import { MIRHOSEINI } from "../../model/papers.js";
import { integerParam } from "../params.js";
import { scheme } from "../scheme.js";

export const cellCode = scheme({
  name: "cell-code",
  description: "Stores each run of cells in one cell more, using the codes with the fewest cells in a costly state.",
  source: MIRHOSEINI,
  needsMlc: true,
  params: { cells: integerParam("data cells in a word", 15, 1, MAX_CELLS) },
  plan: ({ cells }, { blockBytes, device }) => ({
    family: "cell-code",
    blockBytes,
    auxBits: 2 * Math.floor((4 * blockBytes) / cells),
    cells,
    states: statesByCost(device),
  }),
});
