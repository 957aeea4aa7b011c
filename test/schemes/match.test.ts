import { gzipSync } from "node:zlib";
import munkres from "munkres";
import { describe, expect, test } from "vitest";
import { createCodec, overwrite, solveAssignment } from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { engines, use } from "../support/backends.js";
import { bytes, hex, mixedHistory } from "../support/data.js";
import { costOf, fieldAt, permutations, range } from "../support/oracle.js";

const total = (columns, costs, n) => columns.reduce((sum, column, row) => sum + costs[row * n + column], 0);

describe.each(engines)("on %s", (engine) => {
  test("the matching is optimal against brute force", () => {
    const random = new Random(1);
    const kinds = [
      () => random.below(3),
      () => random.below(2000) - 1000,
      () => random.below(2 ** 40),
      () => random.below(64) / 8,
    ];
    for (const n of range(7)) {
      const orders = permutations(range(n));
      for (const i of range(24)) {
        const costs = range(n * n).map(kinds[i % kinds.length]);
        const { assignment, cost } = solveAssignment(costs, n, use(engine));
        expect([...assignment].sort()).toEqual(range(n));
        expect(cost).toBe(total([...assignment], costs, n));
        expect(cost).toBe(Math.min(...orders.map((order) => total(order, costs, n))));
      }
    }
  });

  test.each([
    [128, 129],
    [128, 3],
    [128, 1_000_000],
    [17, 10],
    [300, 1000],
  ])("the matching of %i, costs under %i, costs what munkres finds", (n, limit) => {
    const random = new Random(limit);
    const rows = range(n).map(() => range(n).map(() => random.below(limit)));
    const found = solveAssignment(rows.flat(), n, use(engine));
    expect(found.cost).toBe(munkres(rows).reduce((sum, [row, column]) => sum + rows[row][column], 0));
    expect(found).toEqual(solveAssignment(rows.flat(), n, { backend: "ts" }));
  });

  test("greedy takes the best slot for the first part, and km the best in all", () => {
    // Flips by part and slot: [[1, 2], [3, 6]]. Greedy pays 1 + 6, and km 2 + 3.
    const [stored, data] = [bytes("00000000 07000000 00"), bytes("01000000 70000000")];
    const encode = (name) =>
      hex(createCodec(`${name}:parts=2`, { blockBytes: 8, ...use(engine) }).encode(data, stored));
    expect(encode("bmw-greedy")).toBe("01000000" + "70000000" + "00");
    expect(encode("bmw-km")).toBe("70000000" + "01000000" + "05");
  });

  test("a part is inverted past half, and keeps its flag at exactly half", () => {
    const codec = createCodec("bmw-km:parts=2", { blockBytes: 8, ...use(engine) });
    expect(hex(codec.encode(bytes("ffff0100 ffff0000")))).toBe("0000feff" + "ffff0000" + "02");
    expect(hex(codec.encode(bytes("ffff0000 ffff0000"), bytes("0000000000000000 08")))).toBe(
      "ffff0000" + "0000ffff" + "08",
    );
  });

  test.each(["bmw-km", "bmw-greedy"])("%s picks what brute force picks", (name) => {
    const codec = createCodec(`${name}:parts=4`, { blockBytes: 8, ...use(engine) });
    const slotsOf = (image) => range(4).map((part) => fieldAt(image, 64 + 3 * part, 2) ^ part);
    let stored = new Uint8Array(codec.storedBytes);
    for (const data of mixedHistory(5, 200, 8)) {
      const present = slotsOf(stored);
      const distance = (part, slot) =>
        costOf(data.subarray(2 * part, 2 * part + 2), stored.subarray(2 * slot, 2 * slot + 2), [1, 1]);
      const flips = (slots) => slots.map((slot, part) => Math.min(distance(part, slot), 16 - distance(part, slot)));
      const sum = (numbers) => numbers.reduce((a, b) => a + b);
      const moves = (slots) => slots.map((slot, part) => Number(slot !== present[part]));
      // Km ranks by all the flips, then by moves; greedy by each part in turn.
      const rank = (slots) =>
        name === "bmw-km"
          ? 10 * sum(flips(slots)) + sum(moves(slots))
          : slots.reduce((key, slot, part) => 128 * key + 8 * flips(slots)[part] + 4 * moves(slots)[part] + slot, 0);
      const image = codec.encode(data, stored);
      expect(rank(slotsOf(image))).toBe(Math.min(...permutations(range(4)).map(rank)));
      expect(costOf(stored, image, [1, 1], 0, 64)).toBe(sum(flips(slotsOf(image))));
      stored = image;
    }
  });
});

test("unrelated compressed files flip 41.65% of the data bits under km and 42.29% under greedy", async () => {
  const compressed = (seed) => {
    const random = new Random(seed);
    return gzipSync(
      range(100_000)
        .map(() => random.next())
        .join(" "),
    ).subarray(0, 64 * 4096);
  };
  const { results, input } = await overwrite(compressed(1), compressed(2), { schemes: ["bmw-km", "bmw-greedy"] });
  const [km, greedy] = results.map(
    (result) => (100 * (result.bitFlips - result.auxBitFlips)) / (input.blockWrites * 8 * 4096),
  );
  expect(Math.abs(km - 41.65)).toBeLessThan(0.1);
  expect(Math.abs(greedy - 42.29)).toBeLessThan(0.1);
  expect(results[0].auxBits / (8 * 4096)).toBe(0.03125);
});
