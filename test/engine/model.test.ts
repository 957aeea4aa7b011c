import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { evaluate, merge, overwrite } from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { engines, use } from "../support/backends.js";
import { bytes } from "../support/data.js";
import { figuresOf, scratchFile } from "../support/files.js";
import { range } from "../support/oracle.js";

const line = (text) => bytes(text, 64);
const read = (address, data) => ({ op: "R", address, data });
const write = (address, data, oldData) => ({ op: "W", address, data, oldData });

describe.each(engines)("on %s", (engine) => {
  async function replay(records, options = {}) {
    const { input, results, warnings } = await evaluate(records, { schemes: ["dcw"], ...options, ...use(engine) });
    return { ...input, ...results[0], warnings };
  }

  test("a whole read places an unseen block, and any other read changes nothing", async () => {
    expect(await replay([read(0, line("ff")), read(0, line("00")), write(0, line("fe"))])).toMatchObject({
      reads: 2,
      bitFlips: 1,
      coldWrites: 0,
      warnings: [],
    });
    for (const other of [read(0, bytes("ff")), read(0), read(1, line("ffff"))]) {
      expect(await replay([other, write(0, line("fe"))])).toMatchObject({ reads: 1, bitFlips: 7, coldWrites: 1 });
    }
  });

  test("a long read places each block that it covers whole", async () => {
    const records = [read(32, bytes("ff".repeat(128))), ...[0, 64, 128].map((address) => write(address, line("")))];
    expect(await replay(records)).toMatchObject({ blockReads: 3, bitFlips: 512, coldWrites: 2 });
  });

  test("old data is placed in an unseen block, and again where it differs from the content", async () => {
    const records = [
      write(0, line("01"), line("03")),
      write(0, line("00"), line("01")),
      write(0, line("f0"), line("f8")),
    ];
    expect(await replay(records)).toMatchObject({
      bitFlips: 3,
      coldWrites: 0,
      resyncs: 1,
      warnings: [expect.stringMatching(/33.3% .* 1 resync/)],
    });
    expect(await replay(records, { oldData: "tracked" })).toMatchObject({ bitFlips: 6, coldWrites: 1, resyncs: 0 });
  });

  test("placing is an encode: it moves the slot, and is not charged", async () => {
    // Placing zeros leaves tag 01 in slot 1. The write moves on to slot 2, which flips one bit of the Gray code.
    expect(await replay([write(0, line(""))], { schemes: ["zd"] })).toMatchObject({ bitFlips: 1, auxBitFlips: 1 });
  });

  test("a short or unaligned write is merged into each block that it covers", async () => {
    const records = [
      read(0, bytes("ff".repeat(64))),
      write(63, bytes("0f01")),
      write(2n ** 32n - 1n, bytes("0101")),
      write(2 ** 32, bytes("01")),
    ];
    expect(await replay(records)).toMatchObject({ writes: 3, blockWrites: 5, bitFlips: 4 + 1 + 2, coldWrites: 3 });
  });

  test("addresses use all 64 bits", async () => {
    const addresses = [0n, 1n << 32n, 1n << 53n, (1n << 53n) + 64n, 1n << 63n, (1n << 64n) - 64n];
    expect(await replay(addresses.map((address) => write(address, line("01"))))).toMatchObject({
      coldWrites: 6,
      bitFlips: 6,
    });
  });

  test("the warning comes above 1% of block writes", async () => {
    const warningsOver = async (count) => (await replay(range(count).map(() => write(0, line("01"))))).warnings.length;
    expect([await warningsOver(100), await warningsOver(99)]).toEqual([0, 1]);
  });

  test("a cold write that leaves zeros under later short writes gets a warning, though it is one in 128", async () => {
    const records = range(128).flatMap((i) => [read(64 * (i % 64), line("ff")), write(64 * (i % 64), line("fe"))]);
    expect(await replay(records)).toMatchObject({ bitFlips: 64, warnings: [] });
    expect(await replay(records, { blockBytes: 4096 })).toMatchObject({
      bitFlips: 64 * 7,
      coldWrites: 1,
      warnings: [expect.stringMatching(/^up to 50.0% of the lines written were charged against zeros/)],
    });
  });

  test("lines that a write does not reach get a warning, where a scheme or the profile counts lines", async () => {
    // Two bytes across a line's end reach two of the block's four lines, and a whole block reaches all four.
    const records = [read(0, bytes("01", 256)), write(63, bytes("0101")), write(0, bytes("02", 256))];
    const warningsWith = async (options) => (await replay(records, { blockBytes: 256, ...options })).warnings;
    const warning = [expect.stringMatching(/^25.0% of the lines encoded .* outside the write/)];
    expect(await warningsWith({ schemes: ["zd"] })).toEqual(warning);
    expect(await warningsWith({ profile: true })).toEqual(warning);
    expect(await warningsWith({ schemes: ["fnw"] })).toEqual([]);
    expect(await warningsWith({ schemes: ["zd"], blockBytes: 64 })).toEqual([]);

    const shard = (index) =>
      evaluate(records, { schemes: ["zd"], blockBytes: 256, shard: { index, count: 2 }, ...use(engine) });
    expect(merge([await shard(1), await shard(2)]).warnings).toEqual(warning);
  });

  test("blocks keep their content while the table grows", async () => {
    const writes = range(60_000).map((i) => write(4096 * i, Uint8Array.of(i & 255, i >> 8, 1)));
    const once = await replay(writes, { schemes: ["fnw"], blockBytes: 8 });
    expect(await replay([...writes, ...writes], { schemes: ["fnw"], blockBytes: 8 })).toMatchObject({
      coldWrites: 60_000,
      bitFlips: once.bitFlips,
    });
  });

  test("overwrite pads the old file, merges a short last block, and writes each file in turn", async () => {
    const files = [bytes("ff".repeat(9)), bytes("fe".repeat(17)), bytes("fc")];
    const { input, baseline } = await overwrite(files[0], files.slice(1), { blockBytes: 8, ...use(engine) });
    expect(input).toMatchObject({ kind: "files", reads: 0, writes: 4, blockWrites: 4, coldWrites: 1 });
    expect(baseline.bitFlips).toBe(9 + 8 * 7 + 1);
  });

  test("overwrite gives one report for paths, buffers and streams", async () => {
    const [a, b] = [1, 2 ** 31].map((seed) => new Random(seed).bytes(600_001));
    const options = { schemes: ["fnw"], ...use(engine) };
    const expected = figuresOf(await overwrite(a, b, options));
    const stream = Readable.from([b.subarray(0, 5), b.subarray(5, 300_000), b.subarray(300_000)]);
    expect(figuresOf(await overwrite(scratchFile("a.bin", a), stream, options))).toEqual(expected);
    expect(expected.input.blockWrites).toBe(147);
  });
});

test.each([
  [{ op: "X", address: 0 }, /record 2: unknown op "X"/],
  [{ op: "W", address: 0 }, /record 2: expected a Uint8Array or Buffer for data/],
  [write(-1, line("")), /for address but got -1/],
  [write(2 ** 53, line("")), /a safe integer or a bigint/],
  [write(2n ** 64n - 1n, line("")), /within 64 bits/],
  [write(0, line(""), bytes("00")), /oldData has 1 bytes and data has 64/],
  [null, /for a record but got null/],
])("a bad record is refused: %#", async (record, message) => {
  await expect(evaluate([write(0, line("01")), record])).rejects.toThrow(message);
});
