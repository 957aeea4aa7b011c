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
      for await (const chunk of file.chunks) {
        const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
        const length = bytes.length - (bytes.length % blockBytes);
        if (length > 0) yield packRecord(isWrite, address, bytes.subarray(0, length));
        address += BigInt(length);
        rest = bytes.subarray(length);
      }
      if (rest.length > 0) yield packRecord(isWrite, address, isWrite ? rest : Buffer.concat([rest], blockBytes));
    }
  }
  return feedPacked(packed(), replay, pacer);
}
