import { isUint8Array } from "node:util/types";
import { feedFiles, feedRecords } from "../engine/feed-records.js";
import { TraceFeed } from "../engine/feed-trace.js";
import { Pacer } from "../engine/pacer.js";
import { run } from "../engine/run.js";
import { type EvaluateOptions, resolveSettings } from "../engine/settings.js";
import { LINE_BYTES } from "../model/block.js";
import { badValue } from "../options/messages.js";
import type { Report } from "../report/report.js";
import type { TraceRecord } from "../trace/packed.js";
import { type ByteInput, destroy, isIterable, nameOf, openSource, peek, streamSource } from "../trace/source.js";

/** An NVMain trace as a path, as bytes or as a stream of them; or the records themselves. */
export type TraceInput = ByteInput | Iterable<TraceRecord> | AsyncIterable<TraceRecord>;

export const FILE_BLOCK_BYTES = 4096;
const NO_TEXT = { hasHeader: false, skippedLines: 0 };

/** Replays a trace through each scheme, in one pass, and reports what each wrote. */
export async function evaluate(input: TraceInput, options: EvaluateOptions = {}): Promise<Report> {
  const settings = resolveSettings(options, LINE_BYTES);
  options.signal?.throwIfAborted();
  const pacer = new Pacer(options, settings.threads);
  const name = options.name ?? nameOf(input);
  try {
    return await run(settings, { name, kind: "trace" }, pacer, async (open) => {
      const isStream = isIterable(input) && !isUint8Array(input);
      const stream = isStream ? await pacer.unlessAborted(peek<unknown>(input, () => true)) : undefined;
      if (stream?.head.some((item) => typeof item !== "string" && !isUint8Array(item))) {
        await feedRecords(stream.items, open(NO_TEXT), pacer);
        return [];
      }
      const source = stream ? streamSource(name, stream.items) : await openSource(input, name);
      pacer.sources.push(source);
      const feed = new TraceFeed(source, pacer);
      await feed.run(open);
      return feed.notes;
    });
  } finally {
    destroy(input);
  }
}

/** Places one file in memory, writes one or more others over it in turn, and reports what each scheme wrote. */
export async function overwrite(
  oldFile: ByteInput,
  newFiles: ByteInput | readonly ByteInput[],
  options: EvaluateOptions = {},
): Promise<Report> {
  const settings = resolveSettings(options, FILE_BLOCK_BYTES);
  options.signal?.throwIfAborted();
  const inputs: readonly unknown[] = [oldFile, ...(Array.isArray(newFiles) ? newFiles : [newFiles])];
  if (inputs.length < 2) throw badValue("the new files", "at least one", 0);
  const pacer = new Pacer(options, settings.threads);
  return run(settings, { name: options.name ?? inputs.map(nameOf).join(" → "), kind: "files" }, pacer, async (open) => {
    for (const input of inputs) pacer.sources.push(await openSource(input));
    await feedFiles(pacer.sources, settings.blockBytes, open(NO_TEXT), pacer);
    return [];
  });
}
