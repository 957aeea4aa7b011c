import type { ByteSource } from "../trace/source.js";
import type { Replay } from "./backend.js";

export interface Progress {
  /** Bytes of input replayed, counted before any decompression. */
  readonly bytes: number;
  /** Absent for a stream. */
  readonly totalBytes?: number;
  readonly records: number;
}

export interface PaceOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Enough to keep each thread busy, and a bound on the memory that input takes. */
const BACKLOG_BYTES_PER_THREAD = 1 << 20;
const TURN_MS = 20;

/** Paces the feeding of a replay: bounds its backlog, gives the event loop turns, reports progress, heeds the signal. */
export class Pacer {
  /** The inputs whose bytes count as progress. */
  readonly sources: ByteSource[] = [];
  private lastTurn = 0;
  private reportedBytes = 0;

  constructor(
    private readonly options: PaceOptions,
    private readonly threads: number,
  ) {}

  /** Call it after each feed. */
  async keepUp(replay: Replay): Promise<void> {
    await this.reduceBacklog(replay, this.threads * BACKLOG_BYTES_PER_THREAD);
  }

  async drain(replay: Replay): Promise<void> {
    await this.reduceBacklog(replay, 0);
  }

  report(replay: Replay): void {
    const { onProgress, signal } = this.options;
    if (onProgress) {
      const sum = (size: (source: ByteSource) => number): number =>
        this.sources.reduce((total, source) => total + size(source), 0);
      const totalBytes = sum((source) => source.totalBytes ?? Number.NaN);
      const { reads, writes } = replay.tally();
      this.reportedBytes = Math.max(this.reportedBytes, sum((source) => source.position) - replay.backlog());
      onProgress({ bytes: this.reportedBytes, ...(totalBytes > 0 && { totalBytes }), records: reads + writes });
    }
    signal?.throwIfAborted();
  }

  /** Stops waiting for `work` as soon as the signal is aborted. */
  unlessAborted<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.options;
    if (!signal) return work;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener("abort", abort, { once: true });
      work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    });
  }

  /** Iterates over input that may never come. */
  async *each<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    const iterator = items[Symbol.asyncIterator]();
    try {
      for (;;) {
        const next = await this.unlessAborted(iterator.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      // Not awaited: it queues behind a read that may be waiting still.
      iterator.return?.().catch(() => undefined);
    }
  }

  private async reduceBacklog(replay: Replay, bytes: number): Promise<void> {
    for (;;) {
      if (Date.now() - this.lastTurn >= TURN_MS) {
        await new Promise((resolve) => setImmediate(resolve));
        this.report(replay);
        this.lastTurn = Date.now();
      }
      if (replay.backlog() <= bytes) return;
      await replay.wait(bytes / 2);
    }
  }
}
