import { LINE_BYTES } from "../model/block.js";
import { Random } from "../model/random.js";

/** Makes the next content of a buffer, whose length is a multiple of 8. */
type Maker = (random: Random, before: Uint8Array) => Uint8Array;

function byLine(fill: (line: Buffer, random: Random) => void): Maker {
  return (random, { length }) => {
    // Spare room, so that a narrow element can be written as 8 bytes.
    const data = Buffer.alloc(length + 2 * LINE_BYTES);
    for (let at = 0; at < length; at += LINE_BYTES) fill(data.subarray(at), random);
    return new Uint8Array(data.subarray(0, length));
  };
}

function signed(random: Random, bits: number): bigint {
  return BigInt.asIntN(bits, (BigInt(random.next()) << 32n) | BigInt(random.next()));
}

/** Elements of 2, 4 or 8 bytes: small signed numbers, all or most of them on top of a base. */
function fillNumbers(line: Buffer, random: Random, base: bigint): void {
  const size = 2 << random.below(3);
  const bits = 1 + random.below(random.below(2) ? 8 * size : 9);
  const onBase = random.below(2) ? 1 : 0.7;
  for (let at = 0; at < LINE_BYTES; at += size) {
    line.writeBigInt64LE(BigInt.asIntN(64, signed(random, bits) + (random.fraction() < onBase ? base : 0n)), at);
  }
}

const WORD_MASKS = [0, 0, 7, 0x7f, 0x7fff, 0xffff0000, 0x007f007f, -1];

/** Kinds of data, chosen so that every form of every scheme comes up. */
const MAKERS = {
  random: (random, { length }) => random.bytes(length),
  zeros: (_, { length }) => new Uint8Array(length),
  sparse: byLine((line, random) => {
    const density = random.fraction();
    for (let at = 0; at < LINE_BYTES; at += 2) {
      const word = random.below(2) ? random.below(10) - 1 : random.next();
      line.writeUInt16LE(random.fraction() < density ? word & 0xffff : 0, at);
    }
  }),
  smallIntegers: byLine((line, random) => fillNumbers(line, random, 0n)),
  pointers: byLine((line, random) => fillNumbers(line, random, signed(random, random.below(2) ? 64 : 47))),
  repeated: (random, { length }) => new Uint8Array(Buffer.alloc(length, random.bytes(1 << random.below(4)))),
  mixedWords: byLine((line, random) => {
    for (let at = 0; at < LINE_BYTES; at += 4) {
      line.writeInt32LE((random.next() & WORD_MASKS[random.below(8)]) ^ (random.below(4) === 0 ? -1 : 0), at);
    }
  }),
  nudged(random, before) {
    const data = before.slice();
    data[random.below(data.length)] ^= 1 << random.below(8);
    return data;
  },
  turned(random, before) {
    const by = 8 * random.below(before.length / 8);
    return before.map((_, i) => ~before[(i + by) % before.length]);
  },
} satisfies Record<string, Maker>;

export type DataKind = keyof typeof MAKERS;
export const DATA_KINDS = Object.keys(MAKERS) as DataKind[];

/** The contents of one buffer over a run of writes. */
export function history(seed: number, kinds: readonly DataKind[], length: number): Uint8Array[] {
  const random = new Random(seed);
  let data: Uint8Array = new Uint8Array(length);
  return kinds.map((kind) => {
    data = MAKERS[kind](random, data);
    return data;
  });
}

export function mixedHistory(seed: number, count: number, length: number): Uint8Array[] {
  const random = new Random(~seed);
  return history(
    seed,
    Array.from({ length: count }, () => DATA_KINDS[random.below(DATA_KINDS.length)]),
    length,
  );
}
