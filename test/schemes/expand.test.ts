import { describe, expect, test } from "vitest";
import { createCodec } from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { engines, use } from "../support/backends.js";
import { bytes, hex, lineOf, mixedHistory } from "../support/data.js";
import { fieldAt, range } from "../support/oracle.js";

function flipped(image, bits) {
  const copy = Uint8Array.from(image);
  for (const bit of bits) copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}

/** Multiplies by α^power in GF(1024), modulo x^10 + x^3 + 1. */
function timesAlpha(value, power) {
  return range(power).reduce((x) => (x << 1) ^ (x & 512 ? 0b100_0000_1001 : 0), value);
}

describe.each(engines)("din on %s", (engine) => {
  const setUp = () => {
    const codec = createCodec("din", use(engine));
    const lines = mixedHistory(1, 60, 64).filter((line) => codec.encode(line)[64] === 0);
    expect(lines.length).toBeGreaterThan(10);
    return { codec, lines };
  };

  test("expands 3 bits to 2 cells", () => {
    // BDI's repeated value is number 1, so the message starts 01 ff: groups 001, 000, 100, 111, 111 and 001.
    const image = setUp().codec.encode(bytes("ff00000000000080".repeat(8)));
    expect(hex(image.subarray(0, 3))).toBe("02" + "e3" + "2e");
  });

  test("takes a line of 369 bits and not of 377", () => {
    // Ten raw words and a run of zeros take 356 bits. A nibble adds 7, and two add 14.
    const raw = range(10).map((i) => Math.imul(i + 1, 0x9e3779b1));
    const flagOf = (words) => setUp().codec.encode(lineOf(Int32Array, words))[64];
    expect([flagOf([...raw, 1]), flagOf([...raw, 1, 1])]).toEqual([0b00, 0b10]);
  });

  test("never uses S4 or S3 S3 for data, and makes BCH codewords", () => {
    const { codec, lines } = setUp();
    for (const image of lines.map((line) => codec.encode(line))) {
      const pairs = range(123).map((i) => fieldAt(image, 4 * i, 4));
      expect(pairs.filter((pair) => pair === 0b1111 || (pair & 3) === 0b01 || pair >> 2 === 0b01)).toEqual([]);
      // α and α³ are roots, which by the BCH bound gives distance 5.
      const valueAt = (power) =>
        range(512).reduce((sum, i) => timesAlpha(sum, power) ^ fieldAt(image, (511 - i + 492) % 512, 1), 0);
      expect([valueAt(1), valueAt(3)]).toEqual([0, 0]);
    }
  });

  test("recovers from every single bit error, and from sampled double ones", () => {
    const { codec, lines } = setUp();
    const random = new Random(1);
    for (const line of lines.slice(0, 6)) {
      const image = codec.encode(line);
      const doubles = range(400).map(() => [random.below(512), random.below(512)]);
      const damaged = [...range(512).map((bit) => [bit]), ...doubles].map((bits) => flipped(image, bits));
      expect(hex(codec.decode(Buffer.concat(damaged)))).toBe(hex(line).repeat(damaged.length));
    }
  });

  test("names three errors that it can tell from two", () => {
    expect(() => setUp().codec.decode(flipped(new Uint8Array(65), [0, 1, 2]))).toThrow(/more than the two bit errors/);
  });
});
