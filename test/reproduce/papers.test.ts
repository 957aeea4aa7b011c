import { expect, test } from "vitest";
import { measuredChange, printed, recomputed } from "../../lib/reproduce/finding.js";
import { bitwear, expectRefusal, json } from "../support/cli.js";
import { sample, scratchFile } from "../support/files.js";

const byClaim = ({ findings }) => Object.fromEntries(findings.map((finding) => [finding.claim, finding]));

test("a verdict follows from the two figures", () => {
  const verdicts = [0.379, 0.39].map((ours) => recomputed("x", printed(0.37, 2), ours, "why"));
  expect(verdicts.map(({ verdict, note }) => [verdict, note])).toEqual([
    ["agrees", undefined],
    ["differs", "why"],
  ]);
  expect(measuredChange("x", "traces", 0.9, 1.2)).toMatchObject({
    paper: "-10.0%",
    ours: "+20.0%",
    note: "opposite direction, worse than dcw",
  });
});

test("Mirhoseini's figures that can be derived by hand come out so", () => {
  expect(byClaim(json(["reproduce", "mirhoseini"]))).toMatchObject({
    "X-B, P(4, 2): DP over bound": { paper: "1.00", ours: "1.09", verdict: "differs" },
    "Table IV, P(2, 1): net energy saving": { ours: "56.3%", verdict: "agrees" },
    "Table IV, P(2, 1): saving on dcw": { ours: "25.0%", verdict: "differs" },
    "VIII: 2 cells in 3": { ours: "283.50 pJ", verdict: "differs" },
  });
});

test("Peng's accounting charges every overhead bit, on the user's files too", () => {
  const file = scratchFile("same.bin", Buffer.alloc(8192, 7));
  expect(byClaim(json(["reproduce", "peng", "--file", file]))).toMatchObject({
    "Table IV: bits written, dcw": { ours: "0.00%" },
    "Table IV: bits written, 16-bit FNW": {
      ours: "6.25%",
      verdict: "needs the paper's workload",
      note: "worse than dcw",
    },
  });
});

test.each([
  ["liu", "Fig. 11, bit writes: zd-fvc against dcw", "zd-fvc", "bitFlips"],
  ["seyedzadeh", "Fig. 8, energy: wlcrc against dcw", "wlcrc", "writeEnergyPj"],
])("%s on the user's trace gives what eval gives", (paper, claim, scheme, key) => {
  const { baseline, results } = json(["eval", sample, "-s", scheme]);
  const { ours } = byClaim(json(["reproduce", paper, "--trace", sample]))[claim];
  expect(Number.parseFloat(ours)).toBeCloseTo(100 * (results[0][key] / baseline[key] - 1), 1);
});

test("an input that the paper has no use for gets a warning", () => {
  expect(bitwear(["reproduce", "liu", "--file", "LICENSE"]).stderr).toMatch(/--file: ignored/);
  expect(bitwear(["reproduce", "liu", "--trace", sample]).stderr).toBe("");
});

test("every paper is printed, and a mistyped one is named", () => {
  expect(bitwear(["reproduce"]).stdout.match(/paper +ours +verdict/g)).toHaveLength(4);
  expectRefusal(["reproduce", "lui"], /Did you mean "liu"/);
});
