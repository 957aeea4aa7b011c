import { about } from "../options/spec.js";
import { PIECE_BYTES } from "../trace/lines.js";
import { packRecord, packUserRecord } from "../trace/packed.js";
import type { ByteSource } from "../trace/source.js";
import type { Replay } from "./backend.js";
import type { Pacer } from "./pacer.js";

async function feedPacked(records: AsyncIterable<Uint8Array>, replay: Replay, pacer: Pacer): Promise<void> {
  async function* batches(): AsyncGenerator<Uint8Array> {
    let batch: Uint8Array[] = [];
    let bytes = 0;
    for await (const record of records) {
      batch.push(record);
      bytes += record.length;
      if (bytes < PIECE_BYTES) continue;
      yield Buffer.concat(batch);
      batch = [];
      bytes = 0;
    }
    yield Buffer.concat(batch);
  }
  for await (const batch of pacer.each(batches())) {
    replay.records(batch);
    await pacer.keepUp(replay);
  }
  await pacer.drain(replay);
}

/** Feeds records that a user's program makes. */
export function feedRecords(records: AsyncIterable<unknown>, replay: Replay, pacer: Pacer): Promise<void> {
  async function* packed(): AsyncGenerator<Uint8Array> {
    let count = 0;
    for await (const record of records) yield about(`record ${++count}`, () => packUserRecord(record));
  }
  return feedPacked(packed(), replay, pacer);
}

/** Places the first file, as reads of whole blocks, then writes each further file over it from offset 0. */
export function feedFiles(
  files: readonly ByteSource[],
  blockBytes: number,
  replay: Replay,
  pacer: Pacer,
): Promise<void> {
  async function* packed(): AsyncGenerator<Uint8Array> {
    for (const file of files) {
      const isWrite = file !== files[0];
      let address = 0n;
      let rest: Uint8Array = new Uint8Array(0);
      // Records of one size, however the bytes arrive, so that every shard gets the same fingerprint.
      for await (const chunk of file.chunks) {
        for (
          rest = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
          rest.length >= PIECE_BYTES;
          rest = rest.subarray(PIECE_BYTES)
        ) {
          yield packRecord(isWrite, address, rest.subarray(0, PIECE_BYTES));
          address += BigInt(PIECE_BYTES);
        }
      }
      const length = isWrite ? rest.length : Math.ceil(rest.length / blockBytes) * blockBytes;
      if (length > 0) yield packRecord(isWrite, address, Buffer.concat([rest], length));
    }
  }
  return feedPacked(packed(), replay, pacer);
}
