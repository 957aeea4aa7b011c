import { afterEach, expect, vi } from "vitest";
import { CrossCheckError, evaluate } from "../../lib/index.js";
import { nativeTest } from "../support/backends.js";
import { bytes } from "../support/data.js";
import { traceText } from "../support/files.js";
import { range } from "../support/oracle.js";

const planted = vi.hoisted(() => ({ fault: undefined }));

vi.mock("../../lib/schemes/families.js", async (importOriginal) => {
  const { createBlockCodec } = await importOriginal();
  return {
    createBlockCodec(plan) {
      const codec = createBlockCodec(plan);
      return { ...codec, ...planted.fault?.(codec) };
    },
  };
});

afterEach(() => {
  planted.fault = undefined;
});

const trace = Buffer.from(
  `# a comment\n${traceText(range(9).map((i) => ({ op: "W", address: 0x1c0, data: bytes(`0${i + 1}`, 64) })))}`,
);
const check = (scheme) => evaluate(trace, { schemes: [scheme], crossCheck: true });

nativeTest("a sound codec passes", async () => {
  expect((await check("fnw")).backend.crossChecked).toBe(true);
});

nativeTest("a fault in an encoder is caught, with the write and the first differing bit", async () => {
  planted.fault = (codec) => ({
    encode(data, image, notes) {
      codec.encode(data, image, notes);
      if (data.bytes[0] >= 7) image.bytes[37] ^= 0b11000;
    },
  });
  const error = await check("fnw").catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CrossCheckError);
  expect(error.message).toMatch(
    "the cross-check of fnw failed at write 7 (trace line 8, block 0x1c0): the images first differ at bit 299",
  );
  expect(error.message).toMatch(/\n {2}ts {6}07(00){36}18/);
});

nativeTest("a fault in a decoder is caught", async () => {
  planted.fault = (codec) => ({
    decode(image, data) {
      codec.decode(image, data);
      data.bytes[0] &= 3;
    },
  });
  await expect(check("fnw")).rejects.toThrow(/write 4 .* what TypeScript decodes first differ at bit 2/);
});

nativeTest("a fault that shows only in the counts is caught", async () => {
  planted.fault = (codec) => ({
    encode(data, image, notes) {
      codec.encode(data, image, notes);
      notes[0].payloadBytes++;
    },
  });
  await expect(check("zd")).rejects.toThrow(/the cross-check of zd failed: writesBySize is/);
});
