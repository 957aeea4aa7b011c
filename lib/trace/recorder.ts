import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setImmediate, setTimeout } from "node:timers/promises";
import { InputError } from "../errors.js";
import { fileError } from "../options/files.js";
import { printable } from "../options/messages.js";
import { formatRecord, VERSION_1_HEADER } from "./format.js";
import { MemoryCopy, threadStates } from "./process-memory.js";

export interface RecordOptions {
  readonly intervalMs: number;
  readonly maxWrites: number;
  /** Ends the recording, and the program, early. */
  readonly signal: AbortSignal;
  /** Takes the trace, some whole lines at a time. */
  readonly write: (text: string) => void;
}

export interface Recording {
  readonly writes: number;
  readonly pauses: number;
  /** How the program ended, if that was by itself and not well. */
  readonly failure?: string;
}

const PIECE_CHARS = 4 << 20;
const STOP_PATIENCE_MS = 1000;
const END_PATIENCE_MS = 2000;

/** Runs a program, pausing it at intervals to log the lines of its memory that changed. Linux only. */
export async function recordProgram([program, ...args]: readonly string[], options: RecordOptions): Promise<Recording> {
  if (process.platform !== "linux") throw new InputError("recording needs Linux, whose /proc shows a program's memory");
  const child = spawn(program, args, { stdio: "inherit" });
  await once(child, "spawn").catch((error: unknown) => Promise.reject(fileError(program, error)));
  const exited = once(child, "exit");
  // Should this process be killed during a pause, the end of the pipe makes the shell resume the program.
  const guard = spawn("/bin/sh", ["-c", 'read -r _ || kill -CONT "$0"', String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  for (const emitter of [guard, guard.stdin]) emitter.on("error", () => undefined);
  try {
    const counts = await watch(child, exited, options);
    const status = child.signalCode ? `was ended by ${child.signalCode}` : `exited with code ${child.exitCode}`;
    return {
      ...counts,
      ...(!isRunning(child) && child.exitCode !== 0 && !options.signal.aborted && { failure: status }),
    };
  } catch (error) {
    const code = (error as NodeJS.ErrnoException).code;
    if (code !== "EACCES" && code !== "EPERM") throw error;
    throw new InputError(
      `${printable(program)}: the system does not let its memory be read; it may be set-user-ID, or kernel.yama.ptrace_scope may be above 1`,
    );
  } finally {
    child.kill("SIGTERM");
    await Promise.race([exited, setTimeout(END_PATIENCE_MS, undefined, { ref: false })]);
    child.kill("SIGKILL");
    await exited;
    guard.stdin.end("\n");
  }
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

async function watch(child: ChildProcess, exited: Promise<unknown>, options: RecordOptions): Promise<Recording> {
  const { intervalMs, maxWrites, signal, write } = options;
  const pid = child.pid as number;
  const copy = new MemoryCopy(pid);
  const ended = new AbortController();
  void exited.then(() => ended.abort());
  signal.addEventListener("abort", () => ended.abort(), { once: true });
  let writes = 0;
  let pauses = 0;
  let text = VERSION_1_HEADER;
  const goesOn = (): boolean => writes < maxWrites && !ended.signal.aborted && !signal.aborted;
  while (goesOn()) {
    await setTimeout(intervalMs, undefined, { signal: ended.signal }).catch(() => undefined);
    try {
      if (!goesOn() || !(await pause(child))) continue;
      pauses++;
      for (const record of copy.changes()) {
        text += formatRecord(pauses, record);
        writes++;
        if (text.length >= PIECE_CHARS) {
          write(text);
          text = "";
          await setImmediate();
        }
        if (!goesOn()) break;
      }
    } catch (error) {
      // A program that is killed during a pause takes its memory with it.
      if (!(error as NodeJS.ErrnoException).code || (isRunning(child) && /[^ZX]/.test(threadStates(pid)))) throw error;
    } finally {
      child.kill("SIGCONT");
    }
  }
  write(text);
  return { writes, pauses };
}

/** Gives false when the program has ended, or is in a wait that no signal interrupts. */
async function pause(child: ChildProcess): Promise<boolean> {
  child.kill("SIGSTOP");
  for (const start = Date.now(); isRunning(child) && Date.now() - start < STOP_PATIENCE_MS; ) {
    const states = threadStates(child.pid as number);
    if (!/[^TtZX]/.test(states)) return /[Tt]/.test(states);
    await (Date.now() - start < 2 ? setImmediate() : setTimeout(1));
  }
  return false;
}
