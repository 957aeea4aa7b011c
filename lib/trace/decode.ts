import type { ZlibOptions } from "node:zlib";
import { InputError, messageOf } from "../errors.js";
import { printable, shellWord } from "../options/messages.js";
import { PIECE_BYTES } from "./lines.js";
import { type ByteSource, peek } from "./source.js";
import { unzstd } from "./zstd.js";

type Chunks = AsyncIterable<Uint8Array>;

const SIGNATURE_BYTES = 10;
const GZIP = /^1f8b/;
/** A frame, or a skippable frame such as pzstd starts with. */
const ZSTD = /^28b52ffd|^5.2a4d18/;

/** Formats that are known but not read, by signature, with the program that unpacks each. */
const NEEDS_A_PIPE: readonly (readonly [RegExp, string, string])[] = [
  [/^fd377a585a00/, "xz", "xz -dc"],
  [/^425a683\d(314159|177245)/, "bzip2", "bzip2 -dc"],
  [/^504b0304/, "zip", "unzip -p"],
];

export interface TraceText {
  readonly chunks: Chunks;
  /** Whether the text is the source's own bytes. */
  readonly isVerbatim: boolean;
}

/** Undoes compression and UTF-16, each known by content. */
export async function decodeTrace(source: ByteSource): Promise<TraceText> {
  const name = printable(source.name);
  const outer = await sniff(source.chunks);
  for (const [signature, format, command] of NEEDS_A_PIPE) {
    if (!signature.test(outer.signature)) continue;
    throw new InputError(
      `${name}: ${format} is not read directly; use a pipe: ${command} ${shellWord(name.replace(/^-/, "./-"))} | bitwear eval -`,
    );
  }
  const decompress = GZIP.test(outer.signature) ? gunzip : ZSTD.test(outer.signature) ? unzstd : undefined;
  const inner = decompress ? await sniff(decompress(outer.chunks, name)) : outer;
  const encoding = utf16Of(inner.signature);
  if (encoding) return { chunks: fromUtf16(inner.chunks, encoding), isVerbatim: false };
  return { chunks: inner.chunks, isVerbatim: inner === outer };
}

/** Gives the first bytes in hex, and a stream that still starts with them. */
async function sniff(chunks: Chunks): Promise<{ signature: string; chunks: Chunks }> {
  const start = (head: readonly Uint8Array[]): Buffer =>
    Buffer.concat(head.map((chunk) => chunk.subarray(0, SIGNATURE_BYTES)));
  const { head, items } = await peek(chunks, (taken) => start(taken).length >= SIGNATURE_BYTES);
  return { signature: start(head).toString("hex"), chunks: items };
}

async function* gunzip(chunks: Chunks, name: string): AsyncGenerator<Uint8Array> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  let fed = 0;
  let meaningful = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) meaningful = fed + last + 1;
      fed += chunk.length;
      yield chunk;
    }
  }
  // With room to run ahead, it inflates the next piece while this one is being fed.
  const inflater = createGunzip({ chunkSize: 4 * PIECE_BYTES, highWaterMark: 16 * PIECE_BYTES } as ZlibOptions);
  // A failure of either side destroys the inflater, and so surfaces below.
  pipeline(counted(), inflater, () => undefined);
  try {
    yield* inflater;
  } catch (error) {
    const code = (error as NodeJS.ErrnoException).code;
    if (!code?.startsWith("Z_")) throw error;
    const cause = code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${messageOf(error)})`;
    throw new InputError(`${name}: the gzip stream ${cause}; copy or compress the trace again`);
  }
  // zlib stops without a word at zero padding, whatever follows it.
  if (inflater.bytesWritten < meaningful) {
    throw new InputError(`${name}: other data follows the end of the gzip stream; compress the trace again`);
  }
}

/** By the byte-order mark or, without one, by three ASCII characters in a row. */
function utf16Of(signature: string): string | undefined {
  if (/^fffe|^((0[9ad]|[2-7].)00){3}/.test(signature)) return "utf-16le";
  return /^feff|^(00(0[9ad]|[2-7].)){3}/.test(signature) ? "utf-16be" : undefined;
}

async function* fromUtf16(chunks: Chunks, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
