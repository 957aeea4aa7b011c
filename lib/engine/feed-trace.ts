import { readSync } from "node:fs";
import { CrossCheckError, InputError } from "../errors.js";
import { plural, printable } from "../options/messages.js";
import { decodeTrace } from "../trace/decode.js";
import { isLineEnd, PIECE_BYTES, wholeLines, wholeLinesLength } from "../trace/lines.js";
import { HOW_TO_GET_DATA, RecordError, RecordParser } from "../trace/parser.js";
import { Preamble } from "../trace/preamble.js";
import { Access, type Shape, type Tally } from "../trace/record.js";
import { type ByteSource, type RegularFile, shrankError } from "../trace/source.js";
import { type Replay, ReplayFault } from "./backend.js";
import type { Pacer } from "./pacer.js";

export type OpenReplay = (text: { hasHeader: boolean; skippedLines: number }) => Replay;

const TAIL_BYTES = 4096;

/** Feeds a text trace to a replay, and words everything that can be wrong with one. */
export class TraceFeed {
  private readonly preamble = new Preamble();
  private readonly name: string;

  constructor(
    private readonly source: ByteSource,
    private readonly pacer: Pacer,
  ) {
    this.name = printable(source.name);
  }

  get notes(): readonly string[] {
    return this.preamble.notes;
  }

  async run(open: OpenReplay): Promise<void> {
    try {
      const { chunks, isVerbatim } = await this.pacer.unlessAborted(decodeTrace(this.source));
      const pieces = this.pacer.each(wholeLines(chunks));
      try {
        await this.feed(pieces, isVerbatim ? this.source.file : undefined, open);
      } finally {
        await pieces.return(undefined);
      }
    } catch (error) {
      throw error instanceof ReplayFault ? this.explain(error) : error;
    }
  }

  private async feed(
    pieces: AsyncGenerator<Uint8Array>,
    file: RegularFile | undefined,
    open: OpenReplay,
  ): Promise<void> {
    const first = await this.skipPreamble(pieces);
    const { hasHeader, lines, bytes } = this.preamble;
    const replay = open({ hasHeader, skippedLines: lines });
    const end = file && replay.file && file.size - bytes > PIECE_BYTES ? lastLineEnd(file) : undefined;
    if (file && end !== undefined) {
      replay.file?.(file.fd, bytes, end);
      this.source.position = end;
      await this.feedPieces(replay, wholeLines(file.chunksFrom(end)));
    } else {
      await this.feedPiece(replay, first);
      await this.feedPieces(replay, pieces);
    }
    if (!replay.tally().hasData) {
      throw new InputError(
        `${this.name}: the trace carries no data: no record has a byte other than zero. ${HOW_TO_GET_DATA}`,
      );
    }
  }

  private async skipPreamble(pieces: AsyncIterator<Uint8Array>): Promise<Uint8Array> {
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
      const { value } = next;
      const records = this.atLine(
        () => this.preamble.lines + 1,
        () => this.preamble.skip(value),
      );
      if (records) return records;
    }
    const state = this.preamble.bytes === 0 ? "is empty" : "has no records";
    throw new InputError(`${this.name}: the trace ${state}; check that the program which made it ran to its end`);
  }

  /** A bad record comes before a failure to read what follows it, however far the back end has got. */
  private async feedPieces(replay: Replay, pieces: AsyncIterable<Uint8Array>): Promise<void> {
    try {
      for await (const piece of pieces) await this.feedPiece(replay, piece);
    } catch (error) {
      if (error instanceof InputError) await this.pacer.drain(replay);
      throw error;
    }
    await this.pacer.drain(replay);
  }

  private async feedPiece(replay: Replay, piece: Uint8Array): Promise<void> {
    if (isLineEnd(piece[piece.length - 1])) {
      replay.text(piece);
      return this.pacer.keepUp(replay);
    }
    await this.pacer.drain(replay);
    const tally = replay.tally();
    this.atLine(
      () => tally.lines + 1,
      () => this.checkLastLine(piece, tally),
    );
    replay.text(Buffer.concat([piece, Buffer.from("\n")]));
  }

  /** Without a line end, a record cut inside DATA would pass as a short write. */
  private checkLastLine(line: Uint8Array, { lastRead, lastWrite }: Tally): void {
    const access = new Access();
    if (!new RecordParser(this.preamble.hasHeader).parse(line, 0, line.length, access)) return;
    const [same, other] = access.isWrite ? [lastWrite, lastRead] : [lastRead, lastWrite];
    const model = same.fields > 0 ? same : access.length > 0 && other.length > 0 ? other : access;
    if (access.fields === model.fields && access.length === model.length) return;
    const describe = (shape: Shape): string =>
      `${plural(shape.fields, "field")} and ${plural(shape.length, "byte")} of data`;
    throw new RecordError(
      `the last record looks cut short: it has no line end, and ${describe(access)} after records with ${describe(model)}; ` +
        "remove it or, if it is whole, end it with a newline",
    );
  }

  private explain(error: ReplayFault): Error {
    const { fault } = error;
    if (fault.kind === "memory") return error;
    if (fault.kind === "shrank") return shrankError(this.source.name);
    if (fault.kind === "read") return new InputError(`${this.name}: reading failed: ${fault.cause}`);
    const parser = new RecordParser(this.preamble.hasHeader);
    this.atLine(
      () => fault.line,
      () => parser.parse(fault.text, 0, fault.text.length, new Access()),
    );
    return new CrossCheckError(
      `${this.name}:${fault.line}: the native parser refused a valid line; use the ts back end`,
    );
  }

  private atLine<T>(line: () => number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof RecordError ? new InputError(`${this.name}:${line()}: ${error.message}`) : error;
    }
  }
}

/** The end of a line close to the end of the file, if there is one. */
function lastLineEnd({ fd, size }: RegularFile): number | undefined {
  for (const bytes of [TAIL_BYTES, PIECE_BYTES]) {
    const tail = Buffer.alloc(bytes);
    const length = wholeLinesLength(tail.subarray(0, readSync(fd, tail, 0, bytes, size - bytes)));
    if (length > 0) return size - bytes + length;
  }
  return undefined;
}
