import { checkCodebook, spanOf } from "../../design/codebook.js";
import { InputError } from "../../errors.js";
import { MIRHOSEINI } from "../../model/papers.js";
import { parseJson, readTextFile } from "../../options/files.js";
import { invertPlan } from "../invert/codec.js";
import { choiceParam, type Param } from "../params.js";
import { bitCosts, scheme } from "../scheme.js";
import { codebookPlan, tableFields } from "./word-codec.js";

const file: Param<string> = {
  description: "a codebook that `bitwear design` saved",
  accepts: "a path",
  defaultText: "required",
  isText: true,
  defaultFor() {
    throw new InputError("name the file, as in codebook:file=code.json");
  },
  parse: (text) => text || undefined,
};

export const codebook = scheme({
  name: "codebook",
  description: "A code of your own design: each word is written as the cheapest of its codes.",
  source: MIRHOSEINI,
  params: {
    file,
    by: choiceParam("what the choice minimises on SLC; on MLC it is always flips", "file", ["file", "flips", "energy"]),
  },
  plan({ file, by }, target) {
    const {
      wordBits,
      codeBits,
      codes,
      parts,
      masks = [],
      ties,
      ...rule
    } = checkCodebook(parseJson(file, readTextFile(file)));
    const { blockBytes } = target;
    const costs = bitCosts(by === "file" ? rule.by : by, target);
    if (codes) return codebookPlan(tableFields(wordBits, { codeBits, codes, keptBits: [] }, ties), costs, blockBytes);
    if (parts)
      return invertPlan(
        blockBytes,
        new Array<readonly number[]>(Math.floor((8 * blockBytes) / wordBits)).fill(parts).flat(),
        costs,
      );
    const span = spanOf(wordBits, masks);
    return codebookPlan(
      { wordBits, codeBits, codesPerWord: span.length, codes: span, isLinear: true, keptBits: [], ties },
      costs,
      blockBytes,
    );
  },
});
