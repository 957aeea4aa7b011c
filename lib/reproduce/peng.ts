import { overwrite } from "../api/evaluate.js";
import { powersOfTwo } from "../schemes/params.js";
import { type Finding, measured, NOT_GIVEN, printed, recomputed } from "./finding.js";
import { compressedFiles, type Inputs } from "./inputs.js";

const PARTS = powersOfTwo(8, 256);
const MATCHERS = ["bmw-greedy", "bmw-km"];

export async function peng({ files }: Inputs): Promise<Finding[]> {
  const [first, ...rest] = files.length > 0 ? files : compressedFiles();
  const schemes = ["dcw", "fnw:width=16", ...MATCHERS.map((name) => `${name}:parts=${PARTS.join("/")}`)];
  const { input, results } = await overwrite(first, rest, { schemes });
  const bits = 8 * input.blockBytes * input.blockWrites;
  const shares = Object.fromEntries(
    results.map(({ scheme, bitFlips, auxBitFlips, auxBits }) => {
      const data = (100 * (bitFlips - auxBitFlips)) / bits;
      // The paper charges every overhead bit on every write, changed or not.
      return [scheme, { data, total: data + (100 * auxBits * input.blockWrites) / bits }];
    }),
  );

  // The paper's files are compressed media, for which random data stands in. The user's may be anything.
  function compare(claim: string, paper: ReturnType<typeof printed>, ours: number, why: string): Finding {
    if (files.length > 0)
      return measured(
        claim,
        "files",
        paper.format(paper.value),
        paper.format(ours),
        claim.includes("bits written") && ours > shares.dcw.total ? "worse than dcw" : undefined,
      );
    return { ...recomputed(claim, paper, ours, why), data: "files" };
  }

  const percent = (value: number, unit = "%"): ReturnType<typeof printed> => printed(value, 2, unit, 0.2);
  const sevenOfEight = `comparing only 7 of each byte's 8 bits would give dcw ${((7 / 8) * shares.dcw.data).toFixed(2)}%, close to the printed figure`;
  const unmatched = "compressed data without repeats cannot be matched so well: km's matching is optimal";
  const [greedy, km] = MATCHERS.map((name) => shares[`${name}:parts=128`].total);
  return [
    compare("Table IV: bits written, dcw", percent(43.72), shares.dcw.total, sevenOfEight),
    compare("Table IV: bits written, 16-bit FNW", percent(45.73), shares["fnw:width=16"].total, sevenOfEight),
    compare("Table IV: bits written, bmw-greedy", percent(32.43), greedy, unmatched),
    compare("Table IV: bits written, bmw-km", percent(30.92), km, unmatched),
    compare("Table IV: saving of bmw-greedy on dcw", percent(11.29, " points"), shares.dcw.total - greedy, unmatched),
    compare("Table IV: saving of bmw-km on dcw", percent(12.8, " points"), shares.dcw.total - km, unmatched),
    ...MATCHERS.flatMap((name) => {
      const totals = PARTS.map((parts) => shares[`${name}:parts=${parts}`].total);
      const sweep = totals.map((total) => total.toFixed(1)).join(" ");
      return [
        measured(`Fig. 8, ${name}: % written at 8 to 256 parts`, "files", NOT_GIVEN, sweep),
        compare(
          `Fig. 8, ${name}: best number of parts`,
          printed(128, 0, "", 0),
          PARTS[totals.indexOf(Math.min(...totals))],
          "on random data the flips saved still outweigh the added overhead; see the sweep",
        ),
      ];
    }),
  ];
}
