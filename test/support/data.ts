import { Random } from "../../lib/model/random.js";
import { mixedHistory } from "../../lib/trace/generate.js";

export { DATA_KINDS as KIND_NAMES, history, mixedHistory } from "../../lib/trace/generate.js";

export const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** Hex, which may have spaces in it, padded with zeros to `length` bytes. */
export function bytes(text, length = undefined) {
  const given = Buffer.from(text.replaceAll(" ", ""), "hex");
  return new Uint8Array(Buffer.concat([given], length ?? given.length));
}

/** A 64-byte line that starts with the given elements. */
export function lineOf(Type, elements) {
  const line = new Type(64 / Type.BYTES_PER_ELEMENT);
  line.set(elements);
  return new Uint8Array(line.buffer);
}

export function bitAt(buffer, index) {
  return (buffer[index >> 3] >> (index & 7)) & 1;
}

/** Reads and writes over a few blocks: whole, short, unaligned and long, some with old data that is wrong. */
export function mixedRecords(seed, count, hasOldData = false) {
  const random = new Random(seed);
  const contents = mixedHistory(seed, count + 1, 192);
  return Array.from({ length: count }, (_, i) => {
    const isWhole = random.below(4) > 0;
    const length = isWhole ? 64 : 1 + random.below(192);
    const address =
      [0n, 0xffff_fe00n, 0xffff_ffff_ffff_0000n][random.below(3)] +
      BigInt(isWhole ? 64 * random.below(24) : random.below(1500));
    const data = contents[i + 1].subarray(0, length);
    return {
      op: random.below(3) ? "W" : "R",
      address,
      data,
      ...(hasOldData && { oldData: contents[i].subarray(0, length) }),
    };
  });
}
