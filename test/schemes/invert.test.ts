import { describe, expect, test } from "vitest";
import { createCodec } from "../../lib/index.js";
import { engines, use } from "../support/backends.js";
import { bytes, hex, mixedHistory } from "../support/data.js";
import { cheapest, costOf, ENERGIES, fieldAt, range, setField } from "../support/oracle.js";

describe.each(engines)("on %s", (engine) => {
  const encode = (label, data, stored, options = {}) =>
    hex(
      createCodec(label, { blockBytes: 8, ...options, ...use(engine) }).encode(bytes(data, 8), stored && bytes(stored)),
    );

  test("dcw stores the data as it is", () => {
    expect(encode("dcw", "0123456789abcdef", "ffffffffffffffff")).toBe("0123456789abcdef");
  });

  test("fnw inverts a word when more than half of its bits, flag included, would flip", () => {
    // 8, 9, 16 and 0 of 16 bits differ.
    expect(encode("fnw:width=16", "ff00 ff01 ffff 0000")).toBe("ff00" + "00fe" + "0000" + "0000" + "06");
    // Exactly half differ, so each word keeps its stored flag.
    expect(encode("fnw:width=16", "ff00 ff00 ff00 ff00", "0000000000000000 05")).toBe("00ffff0000ffff00" + "05");
  });

  test("fnw by energy takes more flips when they are cheaper", () => {
    // Over ones and zeros, clearing 3 bits costs 8100 pJ. Inverted, 1 is cleared and 4 + 1 are set: 7500 pJ.
    const options = { device: "slc-peng" };
    expect(encode("fnw:width=8,by=energy", "01", "0f00000000000000 00", options)).toBe("fe00000000000000" + "01");
    expect(encode("fnw:width=8", "01", "0f00000000000000 00", options)).toBe("0100000000000000" + "00");
  });

  test("block-flip writes Peng's 38 differing bits of 64 as 26 and a flag", () => {
    expect(encode("block-flip", "ffffffff3f000000")).toBe("00000000c0ffffff" + "01");
  });

  test("complement walks Mirhoseini's cycle of 2-bit words with one flip a write", () => {
    const codec = createCodec("complement:n=2,k=1", { blockBytes: 8, ...use(engine) });
    let stored = codec.encode(bytes("00", 8));
    const codes = ["01", "02", "03", "00"].map((word) => {
      stored = codec.encode(bytes(word, 8), stored);
      return (fieldAt(stored, 64, 1) << 2) | fieldAt(stored, 0, 2);
    });
    expect(codes).toEqual([0b001, 0b101, 0b100, 0b000]);
  });

  test("complement splits for the device, and makes a part of the leftover bits", () => {
    // Two words of 30 bits and 4 left over. The first 14 bits are ones.
    expect(encode("complement:n=30,k=2", "ff3f0000000000f0")).toBe("0000000000000000" + "11");
    expect(encode("complement:n=30,k=2", "ff3f0000000000f0", undefined, { device: "slc:toOne=1,toZero=2" })).toBe(
      "0040000000000000" + "11",
    );
  });

  test("xor-mask turns a word of the costliest symbol into zeros", () => {
    expect(encode("xor-mask", "55555555 aaaaaaaa", undefined, { device: "mlc" })).toBe("0000000000000000" + "09");
  });
});

describe.each([
  ["fnw:width=16", "mlc", "slc", [16]],
  ["fnw:width=8,by=energy", "slc-peng", "slc-peng", [8]],
  ["fnw:width=32,by=energy", "mlc", "mlc", [32]],
  ["block-flip:by=energy", "mlc", "mlc", [512]],
  ["xor-mask:width=4", "slc-peng", "slc-peng", [4]],
  ["complement:n=8,k=3", "slc-peng", "slc-peng", [2, 2, 4]],
  ["complement:n=8,k=3", "mlc", "slc", [2, 2, 4]],
])("%s on %s", (label, device, measure, sizes) => {
  test("picks what brute force picks for each part", () => {
    const codec = createCodec(label, { device });
    const energies = ENERGIES[measure];
    const flagsShareCells = measure === "mlc" && codec.auxBits > 1;
    let stored = new Uint8Array(codec.storedBytes);
    for (const data of mixedHistory(3, 25, 64)) {
      const expected = Uint8Array.from(stored);
      for (let part = 0, begin = 0; begin < 512; begin += sizes[part++ % sizes.length]) {
        const end = begin + sizes[part % sizes.length];
        const write = (image, flag) => {
          for (const bit of range(end - begin)) setField(image, begin + bit, 1, fieldAt(data, begin + bit, 1) ^ flag);
          setField(image, 512 + part, 1, flag);
          return image;
        };
        const order = flagsShareCells && fieldAt(stored, 512 + part, 1) === 1 ? [1, 0] : [0, 1];
        const cost = (flag) =>
          costOf(stored, write(Uint8Array.from(stored), flag), energies, 0, flagsShareCells ? 512 : undefined);
        write(expected, cheapest(order, cost));
      }
      stored = codec.encode(data, stored);
      expect(hex(stored)).toBe(hex(expected));
    }
  });
});
