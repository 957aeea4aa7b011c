import { describe, expect, test } from "vitest";
import { createCodec, createCompressor, InputError } from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { engines, use } from "../support/backends.js";
import { bytes, hex, lineOf, mixedHistory } from "../support/data.js";
import { range } from "../support/oracle.js";

const COMPRESSORS = ["zd", "zd-fvc", "fvc", "fpc", "bdi"];
const halves = (words) => lineOf(Uint16Array, words);
const nonZero = (count) => halves(range(count).map((i) => 0x100 + i));

/** As Liu's Figure 7 describes it: 16 non-zero words, of which 0x000a and 0x00af are not frequent. */
const LIU_LINE = halves([0, 1, 2, 0xa, 0xffff, 3, 4, 5, 8, 1, 1, 1, 0xaf, 2, 2, 2, 2]);

describe.each(engines)("on %s", (engine) => {
  /** The tag and the payload of one line. */
  const packed = (label, line) => hex(createCompressor(label, use(engine)).pack(line).subarray(8));
  const size = (label, line) => createCompressor(label, use(engine)).payloadBytes(line);

  test("Liu's example is 36 bytes after ZD and 14 after ZD-FVC", () => {
    expect([size("zd", LIU_LINE), size("zd-fvc", LIU_LINE)]).toEqual([36, 14]);
    // As in the paper, the map starts with 0x7 and the codes with 0x2b8.
    expect(packed("zd-fvc", LIU_LINE)).toBe("03" + "7fff8000" + "2b872e24f492" + "0a00af00");
  });

  test("a zero line stores nothing, and a payload of 64 bytes is stored raw", () => {
    expect(packed("zd", bytes("", 64))).toBe("01");
    expect([size("zd", nonZero(29)), size("zd", nonZero(30))]).toEqual([62, 64]);
    expect(packed("zd", nonZero(30))).toBe(`00${hex(nonZero(30))}`);
  });

  test("zd-fvc uses codes only when that is strictly smaller", () => {
    expect(packed("zd-fvc", halves([1, 0x100, 0x200]))).toBe("02" + "e0000000" + "010000010002");
    expect(packed("zd-fvc", halves([1, 0x100]))).toBe("03" + "c0000000" + "3c" + "0001");
    expect(packed("zd-fvc:values=0x100+9+10+11+12+13+1", halves([1, 0x100]))).toBe("03" + "c0000000" + "c0");
  });

  test("fvc codes every word", () => {
    expect(packed("fvc", halves([0, 1, 2, 4, 3, 0xffff, 5, 0x1234]))).toBe(`01053977${"00".repeat(9)}3412`);
  });

  test("fpc uses all eight prefixes, and runs of at most eight zeros", () => {
    const line = lineOf(Int32Array, [-3, 100, -1000, 0x12340000, 0x0012ff80, 0x7a7a7a7a, 0x12345678]);
    const fields =
      "001 1101 010 01100100 011 1111110000011000 100 0001001000110100 101 0001001010000000 110 01111010 111 000 111 000 000 000";
    const run = BigInt(`0b${fields.replaceAll(" ", "")}`).toString(16);
    expect(packed("fpc", line)).toBe(`01${run}78563412`);
  });

  test("bdi takes signed deltas from a base or from zero", () => {
    const base = 0x7f00_0000_1000n;
    const line = lineOf(BigInt64Array, [5n, base, base + 127n, base - 128n, -1n, base, 0n, base + 1n]);
    expect(packed("bdi", line)).toBe("03" + "75" + "00100000007f0000" + "05007f80ff000001");
  });

  test("bdi has zeros, a repeated value and six sizes", () => {
    const ramp = (Type, base, step) =>
      lineOf(
        Type,
        range(64 / Type.BYTES_PER_ELEMENT).map((i) =>
          Type === BigInt64Array ? BigInt(base + i * step) : base + i * step,
        ),
      );
    const lines = [
      bytes("", 64),
      ramp(BigInt64Array, 2 ** 50, 0),
      ramp(BigInt64Array, 2 ** 50, 1),
      ramp(Int32Array, 2 ** 30, 1),
      ramp(BigInt64Array, 2 ** 50, 1000),
      ramp(Int32Array, 2 ** 30, 1000),
      ramp(Int16Array, 2 ** 14, 1),
      ramp(BigInt64Array, 2 ** 50, 1_000_003),
    ];
    expect(lines.map((line) => size("bdi", line))).toEqual([0, 8, 17, 22, 25, 38, 38, 41]);
    expect(lines.map((line) => Number(packed("bdi", line).slice(0, 2)))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  function slotsOver(label, lines) {
    const codec = createCodec(label, use(engine));
    let stored = new Uint8Array(codec.storedBytes);
    return lines.map((line) => {
      stored = codec.encode(line, stored);
      return [0b00, 0b01, 0b11, 0b10].indexOf(stored[64] >> 2);
    });
  }

  test("Algorithm 1 rotates 16 bytes through every slot, and gets stuck for 17 to 48", () => {
    const fiveOf = (count) => range(5).map(() => nonZero(count));
    expect(slotsOver("zd", fiveOf(0))).toEqual([1, 2, 3, 0, 1]);
    expect(slotsOver("zd", fiveOf(6))).toEqual([1, 2, 3, 0, 1]);
    expect(slotsOver("zd", fiveOf(7))).toEqual([1, 2, 2, 2, 2]);
    expect(slotsOver("zd", fiveOf(22))).toEqual([1, 1, 1, 1, 1]);
    expect(slotsOver("zd", fiveOf(23))).toEqual([0, 0, 0, 0, 0]);
    expect(slotsOver("zd:rotate=wrap", [...fiveOf(23), nonZero(32)])).toEqual([1, 2, 3, 0, 1, 0]);
  });

  test("a payload leaves the other cells as they are, and wraps around the end", () => {
    const stored = bytes(`${"ee".repeat(64)}0e`);
    expect(hex(createCodec("zd:rotate=wrap", use(engine)).encode(nonZero(7), stored))).toBe(
      `0601${"ee".repeat(46)}fe0000000001010102010301040105010a`,
    );
  });

  test("an image that no encoder could make is refused with the cause", () => {
    const decode = (label, image) => () => createCodec(label, use(engine)).decode(bytes(image));
    expect(decode("zd", `${"00".repeat(64)}03`)).toThrow(/tag 3 is not one of/);
    expect(decode("zd", `${"ff".repeat(64)}02`)).toThrow(/runs to 64 bytes/);
    expect(decode("zd", `${"00".repeat(64)}04`)).toThrow(/64 bytes cannot start at slot 1/);
    expect(decode("fpc", `187187${"00".repeat(61)}01`)).toThrow(/run of zeros passes the end/);
  });

  test.each(COMPRESSORS)("%s packs any lines as TypeScript does, and unpacks them", (label) => {
    const lines = Buffer.concat(mixedHistory(11, 60, 1024));
    const compressor = createCompressor(label, use(engine));
    const out = new Uint8Array(compressor.maxPackedBytes(lines.length));
    const result = compressor.pack(lines, out);
    expect(result.buffer).toBe(out.buffer);
    expect(hex(result)).toBe(hex(createCompressor(label, { backend: "ts" }).pack(lines)));
    expect(hex(compressor.unpack(result))).toBe(hex(lines));
    expect(compressor.unpack(compressor.pack(bytes("")))).toHaveLength(0);
  });

  test.each(COMPRESSORS)(
    "%s refuses packed lines that are cut short or too long, and answers alike when damaged",
    (label) => {
      const [compressor, reference] = [use(engine), { backend: "ts" }].map((options) =>
        createCompressor(label, options),
      );
      const whole = compressor.pack(Buffer.concat(mixedHistory(2, 6, 64)));
      for (const length of range(whole.length))
        expect(() => compressor.unpack(whole.subarray(0, length))).toThrow(/cut short/);
      expect(() => compressor.unpack(Buffer.concat([whole, bytes("00")]))).toThrow(/goes on for 1 byte/);
      const random = new Random(1);
      for (const _ of range(300)) {
        const damaged = Uint8Array.from(whole);
        damaged[random.below(whole.length)] ^= 1 << random.below(8);
        const [actual, expected] = [compressor, reference].map(({ unpack }) => {
          try {
            return hex(unpack(damaged));
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
            return error.message;
          }
        });
        expect(actual).toBe(expected);
      }
    },
  );
});

test("lines packed by another compressor or with other values are refused", () => {
  const packed = createCompressor("zd-fvc").pack(LIU_LINE);
  for (const label of ["zd", "fvc", "zd-fvc:values=1+2+3+4+5+6+7"]) {
    expect(() => createCompressor(label).unpack(packed)).toThrow(/another compressor, or other values/);
  }
  expect(() => createCompressor("fnw")).toThrow('"fnw" is not a compressor; use zd, zd-fvc, fvc, fpc, bdi');
});

test("bdi's payload is the shortest that brute force finds", () => {
  const compressor = createCompressor("bdi");
  for (const line of mixedHistory(4, 400, 64)) {
    const sizes = [64];
    for (const [size, delta] of [
      [8, 1],
      [8, 2],
      [8, 4],
      [4, 1],
      [4, 2],
      [2, 1],
    ]) {
      const elements = range(64 / size).map((i) => BigInt(`0x${hex(line.slice(size * i, size * i + size).reverse())}`));
      const fits = (value) => BigInt.asIntN(8 * delta, value) === BigInt.asIntN(8 * size, value);
      const far = elements.filter((value) => !fits(value));
      if (far.every((value) => fits(value - far[0]))) sizes.push(elements.length / 8 + size + elements.length * delta);
      if (size === 8 && new Set(elements).size === 1) sizes.push(elements[0] === 0n ? 0 : 8);
    }
    expect(compressor.payloadBytes(line)).toBe(Math.min(...sizes));
  }
});
