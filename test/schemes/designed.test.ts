import { describe, expect, test } from "vitest";
import { createCodec, designCells, designDp, writeEnergy } from "../../lib/index.js";
import { Random } from "../../lib/model/random.js";
import { engines, use } from "../support/backends.js";
import { bytes, hex, mixedHistory } from "../support/data.js";
import { scratchFile } from "../support/files.js";
import { cheapest, costOf, ENERGIES, fieldAt, range } from "../support/oracle.js";

const labelFor = (fields) =>
  `codebook:file=${scratchFile("code.json", typeof fields === "string" ? fields : JSON.stringify(fields))}`;
const asBytes = (code) => Uint8Array.of(code, code >> 8);

describe.each(engines)("on %s", (engine) => {
  test("a codebook writes Mirhoseini's Figure 2: C over either code of B takes one flip", () => {
    const label = labelFor({
      wordBits: 2,
      codeBits: 3,
      codes: [
        [0b000, 0b111],
        [0b010, 0b101],
        [0b100, 0b011],
        [0b110, 0b001],
      ],
    });
    const codec = createCodec(label, { blockBytes: 8, ...use(engine) });
    expect(hex(codec.encode(bytes("02", 8), bytes("02", 12)))).toBe(hex(bytes("03", 12)));
    expect(hex(codec.encode(bytes("02", 8), bytes("0100000000000000 01000000")))).toBe("0000000000000000" + "01000000");
  });

  test("a codebook picks what brute force picks, and stores leftover bits plain", () => {
    const design = designDp({ wordBits: 5, extraBits: 2, device: "slc-peng" });
    const codec = createCodec(labelFor(design), { device: "slc-peng", blockBytes: 8, ...use(engine) });
    const codeAt = (image, i) => fieldAt(image, 5 * i, 5) | (fieldAt(image, 64 + 2 * i, 2) << 5);
    let stored = new Uint8Array(codec.storedBytes);
    for (const data of mixedHistory(1, 60, 8)) {
      const image = codec.encode(data, stored);
      const costFrom = (i) => (code) => costOf(asBytes(codeAt(stored, i)), asBytes(code), ENERGIES["slc-peng"]);
      expect(range(12).map((i) => codeAt(image, i))).toEqual(
        range(12).map((i) => cheapest(design.codes[fieldAt(data, 5 * i, 5)], costFrom(i))),
      );
      expect(fieldAt(image, 60, 4)).toBe(fieldAt(data, 60, 4));
      stored = image;
    }
  });

  test("prefix writes only the prefix of a frequent byte, and a complement code for any other", () => {
    const codec = createCodec("prefix", { blockBytes: 8, ...use(engine) });
    const codesOf = (image) => range(8).map((i) => image[i] | (fieldAt(image, 64 + 5 * i, 5) << 8));
    const first = codec.encode(Buffer.from(" etaoiAw"));
    // "A" has two ones and stays plain; "w", 0x77, has six and is inverted.
    expect(codesOf(first)).toEqual([0b0000, 0b0001, 0b0010, 0b0100, 0b1000, 0b0011, 0x41f, 0x188f]);
    expect(codesOf(codec.encode(Buffer.from(" etaoi c"), first)).slice(6)).toEqual([0x410, 0x188e]);
  });

  test("cell-code puts Mirhoseini's 16 two-cell words in codes with 8 costly cells in all", () => {
    const codec = createCodec("cell-code:cells=2", { device: "mlc-mirhoseini", blockBytes: 8, ...use(engine) });
    const image = codec.encode(bytes("1032547698badcfe"));
    expect(range(48).filter((cell) => [0b01, 0b10].includes(fieldAt(image, 2 * cell, 2)))).toHaveLength(8);
  });

  test.each([1, 3, 5])("cell-code of %i cells has the fewest costly cells that brute force finds", (cells) => {
    const codec = createCodec(`cell-code:cells=${cells}`, { blockBytes: 8, ...use(engine) });
    const costly = (code) => range(cells + 1).filter((cell) => (code >> (2 * cell)) & 1).length;
    const used = range(4 ** cells).map((word) => {
      const image = codec.encode(Uint8Array.of(word, word >> 8, 0, 0, 0, 0, 0, 0));
      return fieldAt(image, 0, 2 * cells) | (fieldAt(image, 64, 2) << (2 * cells));
    });
    expect(used.map(costly).sort()).toEqual(
      range(4 ** (cells + 1))
        .map(costly)
        .sort()
        .slice(0, 4 ** cells),
    );
  });
});

test("cell-code costs over random data what design cells predicts", () => {
  const device = "mlc-mirhoseini";
  const codec = createCodec("cell-code:cells=16", { device });
  const [before, after] = [1, 2].map((seed) => codec.encode(new Random(seed).bytes(1 << 19)));
  const perWord = writeEnergy(before, after, device) / (1 << 17);
  expect(perWord / designCells({ cells: 16, device }).coded.steadyState).toBeCloseTo(1, 2);
});

test.each([
  [
    {
      codes: [
        [0, 3],
        [1, 3],
      ],
    },
    /code 3 belongs to both word 0 and word 1/,
  ],
  [{ codes: [[0, 0], [1]] }, /code 0 belongs to word 0 twice/],
  [{ codes: [[0, 3]] }, /word 1 has no code/],
  [{ codes: [[], [1]] }, /word 0 has no code/],
  [{ codes: [[0], [4]] }, /from 0 to 3 for a code of word 1 but got 4/],
  [{ codes: [[0], [1], [2]] }, /word 2 has codes, but does not fit/],
  [{ codes: [[0], [1]], formatVersion: 2 }, /the newest that this bitwear reads/],
  [{ codeBits: 17, codes: [[0], [1]] }, /from 1 to 16 for codeBits/],
  [{}, /none of codes, parts and masks/],
])("a bad codebook is refused: %j", (fields, message) => {
  expect(() => createCodec(labelFor({ wordBits: 1, codeBits: 2, ...fields }))).toThrow(message);
});

test("a codebook that is not JSON, or not there, or not named, is refused", () => {
  expect(() => createCodec(labelFor('{\n"wordBits": 1,\n}'))).toThrow(/code\.json:3: not valid JSON/);
  expect(() => createCodec("codebook:file=nowhere.json")).toThrow(/nowhere\.json: no such file/);
  expect(() => createCodec("codebook")).toThrow(/name the file/);
});
