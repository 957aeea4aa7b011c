import { fstatSync, writeSync } from "node:fs";

const RETRY_MS = 5;

/**
 * Writes straight to a descriptor. Touching `process.stdout` loads Node's streams and networking, which takes longer
 * than evaluating a small trace, and it would report a full disk only after the exit code is settled.
 */
function writeAll(fd: 1 | 2, text: string): void {
  // A Windows console needs Node to turn UTF-8 into its own encoding.
  if (process.platform === "win32") return void (fd === 1 ? process.stdout : process.stderr).write(text);
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(fd, bytes, at);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      // A reader that has seen enough, as `head` has, is no failure.
      if (code === "EPIPE" || (code !== "EAGAIN" && fd === 2)) return;
      if (code !== "EAGAIN")
        throw new Error(`cannot write the output: ${code === "ENOSPC" ? "the disk is full" : message}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

export function writeOut(text: string): void {
  writeAll(1, text);
}

export function writeError(text: string): void {
  writeAll(2, text);
}

export function errorIsTerminal(): boolean {
  return fstatSync(2).isCharacterDevice() && process.stderr.isTTY;
}
