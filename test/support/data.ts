import { Random } from "../../lib/model/random.js";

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

function fillLines(length, makeLine) {
  return new Uint8Array(Buffer.concat(Array.from({ length: Math.ceil(length / 64) }, makeLine), length));
}

function signed(random, bits) {
  return BigInt.asIntN(bits, (BigInt(random.next()) << 32n) | BigInt(random.next()));
}

/** Elements of 2, 4 or 8 bytes: small signed numbers, some of them on top of a base. */
function numbers(random, base) {
  const size = [2, 4, 8][random.below(3)];
  const bits = 1 + random.below(random.below(2) ? 8 * size : 9);
  const onBase = [1, 0.7][random.below(2)];
  const line = Buffer.alloc(72);
  for (let at = 0; at < 64; at += size) {
    line.writeBigInt64LE(BigInt.asIntN(64, signed(random, bits) + (random.fraction() < onBase ? base : 0n)), at);
  }
  return line.subarray(0, 64);
}

/** Kinds of data, chosen so that every form of every scheme comes up. Each takes what was there before. */
export const KINDS = {
  random: (random, length) => random.bytes(length),
  zeros: (_, length) => new Uint8Array(length),
  sparse: (random, length) =>
    fillLines(length, () => {
      const density = random.fraction();
      const word = () => (random.fraction() > density ? 0 : random.below(2) ? random.below(10) - 1 : random.next());
      return lineOf(Uint16Array, Array.from({ length: 32 }, word));
    }),
  smallIntegers: (random, length) => fillLines(length, () => numbers(random, 0n)),
  pointers: (random, length) => fillLines(length, () => numbers(random, signed(random, random.below(2) ? 64 : 47))),
  repeated: (random, length) => new Uint8Array(Buffer.alloc(length, random.bytes(1 << random.below(4)))),
  mixedWords: (random, length) =>
    fillLines(length, () => {
      const masks = [0, 0, 7, 0x7f, 0x7fff, 0xffff0000, 0x007f007f, -1];
      return lineOf(
        Int32Array,
        Array.from({ length: 16 }, () => (random.next() & masks[random.below(8)]) ^ -Number(random.below(4) === 0)),
      );
    }),
  nudged: (random, length, before) => {
    const data = Uint8Array.from(before);
    data[random.below(length)] ^= 1 << random.below(8);
    return data;
  },
  turned: (random, length, before) => {
    const by = 8 * random.below(length / 8);
    return before.map((_, i) => ~before[(i + by) % length]);
  },
};

export const KIND_NAMES = Object.keys(KINDS);

/** The contents of one buffer over a run of writes. */
export function history(seed, kinds, length) {
  const random = new Random(seed);
  let data = new Uint8Array(length);
  return kinds.map((kind) => {
    data = KINDS[kind](random, length, data);
    return data;
  });
}

export function mixedHistory(seed, count, length) {
  const random = new Random(~seed);
  return history(
    seed,
    Array.from({ length: count }, () => KIND_NAMES[random.below(KIND_NAMES.length)]),
    length,
  );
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
