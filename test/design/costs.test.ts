import { describe, expect, test } from "vitest";
import { resolveProblem } from "../../lib/design/problem.js";
import { tableCandidate } from "../../lib/design/result.js";
import {
  createCodec,
  designBound,
  designCells,
  designDp,
  designOverhead,
  designPrefix,
  writeEnergy,
} from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { range } from "../support/oracle.js";
import { costsFrom, FLIPS, oneStepOf, RATIO, TABLE } from "./enumeration.js";

describe.each(TABLE)("P(%i, %i)", (wordBits, extraBits, ratioBound, ratioDp, flipsBound, flipsDp) => {
  test.each([
    [RATIO, ratioBound, ratioDp],
    [FLIPS, flipsBound, flipsDp],
  ])("has the enumerated bound and cost on %s", (device, bound, dp) => {
    const options = { wordBits, extraBits, device };
    expect(designBound(options).cost.oneStep).toBeCloseTo(bound, 5);
    expect(designDp(options).cost.oneStep).toBeCloseTo(dp, 5);
    expect(designDp(options).proven).toBe(bound === dp);
  });
});

test.each([
  [1, 1],
  [3, 2],
  [5, 1],
  [5, 3],
  [6, 2],
])("the closed forms match enumeration at P(%i, %i)", (wordBits, extraBits) => {
  const options = { wordBits, extraBits, device: "slc:toOne=7,toZero=2" };
  const { codes, cost, codeBits } = designDp(options);
  expect(cost.oneStep).toBeCloseTo(oneStepOf(codes, codeBits, 7, 2), 9);
  expect(cost.steadyState).toBeCloseTo(tableCandidate(codes, resolveProblem(options, options)).steadyState, 9);
  const nearest = range(2 ** codeBits).flatMap((stored) =>
    costsFrom(stored, range(2 ** codeBits), 7, 2)
      .sort((a, b) => a - b)
      .slice(0, 2 ** wordBits),
  );
  expect(cost.lowerBound).toBeCloseTo(nearest.reduce((a, b) => a + b) / nearest.length, 9);
});

test("P(30, 2) splits 14 + 16 for equal costs and 15 + 15 for costs 1 and 2", () => {
  expect([FLIPS, RATIO].map((device) => designDp({ wordBits: 30, extraBits: 2, device }).parts)).toEqual([
    [14, 16],
    [15, 15],
  ]);
});

test("codes are listed up to 16 bits, and costs are in the device's unit", () => {
  expect(designDp({ wordBits: 15, extraBits: 1 }).codes).toHaveLength(2 ** 15);
  expect(designDp({ wordBits: 64, extraBits: 1 })).not.toHaveProperty("codes");
  expect(designDp({ wordBits: 2, extraBits: 1 }).cost.oneStep).toBe(12.2625);
});

test("the 2-cell code averages 283.5 pJ against 455, and the 15-cell code saves 23%", () => {
  const [two, fifteen] = [2, 15].map((cells) => designCells({ cells, device: "mlc-mirhoseini" }));
  expect([two.coded.everyCell, two.uncoded.everyCell, two.capacity]).toEqual([283.5, 455, 2 / 3]);
  expect(fifteen.coded.everyCell / fifteen.uncoded.everyCell).toBeCloseTo(0.77, 2);
});

test("the overhead model gives Table IV's first column, and its corrections", () => {
  const { published, corrected, againstDcw, areaOverhead } = designOverhead({ wordBits: 2, extraBits: 1 });
  expect([published, corrected, againstDcw].map((view) => view.energy.saving)).toEqual([0.75, 0.625, 0.25]);
  expect(published.energy.overhead).toBeCloseTo((0.11 + 3 * 2) / (2 * 16.35), 12);
  expect(published.time.overhead).toBeCloseTo((2.47 + 3 * 48) / (2 * 95), 12);
  expect([published.endurance, areaOverhead]).toEqual([4, 1 / 3]);
  const sources = (wordBits) => designOverhead({ wordBits, extraBits: 2 }).encoders.map(({ source }) => source);
  expect([sources(7), sources(14)]).toEqual([
    ["paper", "interpolated"],
    ["interpolated", "extrapolated"],
  ]);
});

describe("design prefix", () => {
  const random = new Random(1);
  const text = Buffer.from(range(64_000).map(() => 97 + Math.floor(26 * random.fraction() ** 3)));

  test("learns from the first half alone", () => {
    const { alphabets } = designPrefix(Buffer.from(`${"ab".repeat(50)}a${"z".repeat(101)}`), { valueCount: 2 });
    expect(alphabets[0]).toMatchObject({ values: [97, 98], measuredWords: 101, frequentShare: 0 });
  });

  test("measures the papers' letter and ASCII codes beside the uniform ones", () => {
    const names = designPrefix(text).alphabets.map(({ codes }) => codes.map(({ name }) => name).join("; "));
    expect(names).toEqual([
      "dcw; P(8, 1); P(8, 2); P(8, 3); prefix 4 + 8 + 1",
      "dcw; P(7, 1); P(7, 2); P(7, 3); prefix 4 + 7 + 1",
      "dcw; P(5, 1); P(5, 2); P(5, 3); prefix 3 + 5 + 1",
    ]);
  });

  test("prints a scheme that costs what it measured", () => {
    const { scheme, alphabets } = designPrefix(text, { device: RATIO, extraBits: 2 });
    const codec = createCodec(scheme, { device: RATIO, blockBytes: 8 });
    const [first, ...rest] = range(32).map((i) => text.subarray(32_000 + 1000 * i, 33_000 + 1000 * i));
    let stored = codec.encode(first);
    let energy = 0;
    for (const vector of rest) {
      const image = codec.encode(vector, stored);
      energy += writeEnergy(stored, image, RATIO);
      stored = image;
    }
    expect(alphabets[0].codes.at(-1).steadyState).toBeCloseTo(energy / 31_000, 9);
  });
});

test.each([
  [() => designDp({ wordBits: 65, extraBits: 1 }), /from 1 to 64 for the word bits/],
  [() => designBound({ wordBits: 4, extraBits: 5 }), /from 1 to 4 for the extra bits/],
  [() => designDp({ wordBits: 4, extraBits: 1, device: "mlc" }), /codes for one-bit cells/],
  [() => designDp({ wordBits: 4, extraBits: 1, device: "slc:toOne=0.333" }), /multiples of 0.01/],
  [() => designCells({ cells: 25 }), /from 1 to 24/],
  [() => designCells({ cells: 2, device: "slc" }), /code for two-bit cells/],
  [() => designPrefix(new Uint8Array(3)), /the sample has 3 bytes/],
])("bad input is refused with the limit: %#", (work, message) => {
  expect(work).toThrow(message);
});
