import { CrossCheckError, ImageError } from "../errors.js";
import { firstDifferingBit } from "../model/bits.js";
import { Block, storedBytesOf } from "../model/block.js";
import type { ReplayCounts } from "../model/counts.js";
import type { BlockCodec } from "../schemes/codec.js";
import { createBlockCodec, type Plan } from "../schemes/families.js";
import type { Backend, Replay, ReplaySettings } from "./backend.js";
import { TsReplay } from "./ts/replay.js";

const SHOWN_BYTES = 80;

/**
 * Runs both back ends over the same input. Each encode of the TypeScript replay is repeated by the native codec and
 * decoded by both, which finds the first write that differs. The native replay runs beside it, and at the end every
 * count must agree, which checks its parser, threads and meters too.
 */
export function crossCheckedReplay(native: Backend, settings: ReplaySettings, labels: readonly string[]): Replay {
  const ts: TsReplay = new TsReplay(settings, (plan) =>
    checkedCodec(plan, native, () => `${labels[settings.plans.indexOf(plan)]} at ${ts.position()}`),
  );
  const other = native.replay(settings);
  return {
    text(lines) {
      other.text(lines);
      ts.text(lines);
    },
    records(packed) {
      other.records(packed);
      ts.records(packed);
    },
    backlog: () => other.backlog(),
    wait: (bytes) => other.wait(bytes),
    tally: () => other.tally(),
    async finish() {
      const counts = await other.finish();
      compare("the trace", other.tally(), ts.tally());
      compareCounts(counts, await ts.finish(), labels);
      return counts;
    },
    close: () => other.close(),
  };
}

function checkedCodec(plan: Plan, native: Backend, where: () => string): BlockCodec {
  const codec = createBlockCodec(plan);
  const other = native.codec(plan);
  const storedBytes = storedBytesOf(plan);
  const before = new Uint8Array(storedBytes);
  const otherImage = new Uint8Array(storedBytes);
  const decoded = new Block(plan.blockBytes);

  function fail(cause: string, bit: number, rows: Record<string, Uint8Array>): never {
    const from = Math.floor(Math.max(bit, 0) / 8 / SHOWN_BYTES) * SHOWN_BYTES;
    const dump = Object.entries(rows).map(
      ([name, bytes]) =>
        `\n  ${name.padEnd(8)}${Buffer.from(bytes.subarray(from, from + SHOWN_BYTES)).toString("hex")}`,
    );
    throw new CrossCheckError(`cross-check failed for ${where()}: ${cause}. From byte ${from}:${dump.join("")}`);
  }

  function checkDecoded(backend: string, isDecoded: boolean, data: Block): void {
    const rows = { data: data.bytes, image: otherImage };
    if (!isDecoded) fail(`the ${backend} decoder refuses the image`, 0, rows);
    const bit = firstDifferingBit(data.bytes, decoded.bytes, plan.blockBytes);
    if (bit >= 0)
      fail(`the ${backend} decoder first differs from the data at bit ${bit}`, bit, {
        ...rows,
        decoded: decoded.bytes,
      });
  }

  return {
    encode(data, image, notes) {
      for (let i = 0; i < storedBytes; i++) before[i] = image.bytes[i];
      codec.encode(data, image, notes);
      other.encode(data.bytes, before, otherImage);
      const bit = firstDifferingBit(image.bytes, otherImage, storedBytes);
      if (bit >= 0) {
        const aux = bit >= 8 * plan.blockBytes ? ` (aux bit ${bit - 8 * plan.blockBytes})` : "";
        const rows = { data: data.bytes, stored: before, ts: image.bytes.subarray(0, storedBytes), native: otherImage };
        fail(`the images first differ at bit ${bit}${aux}`, bit, rows);
      }
      checkDecoded("native", other.decode(otherImage, decoded.bytes) === 1, data);
      checkDecoded("TypeScript", decodes(codec, image, decoded), data);
    },
    decode: (image, data) => codec.decode(image, data),
  };
}

function decodes(codec: BlockCodec, image: Block, data: Block): boolean {
  try {
    codec.decode(image, data);
    return true;
  } catch (error) {
    if (error instanceof ImageError) return false;
    throw error;
  }
}

function compareCounts(native: ReplayCounts, ts: ReplayCounts, labels: readonly string[]): void {
  compare("the trace", { ...native, schemes: 0 }, { ...ts, schemes: 0 });
  for (const [i, label] of labels.entries()) compare(label, native.schemes[i], ts.schemes[i]);
}

function compare<T extends object>(subject: string, native: T, ts: T): void {
  for (const key of Object.keys(ts) as (keyof T & string)[]) {
    const [a, b] = [native[key], ts[key]].map((value) => JSON.stringify(value));
    if (a !== b)
      throw new CrossCheckError(`cross-check failed for ${subject}: ${key} is ${a} natively and ${b} in TypeScript`);
  }
}
