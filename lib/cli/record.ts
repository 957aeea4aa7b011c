import type { Command } from "commander";
import { InputError } from "../errors.js";
import { checkInteger } from "../options/checks.js";
import { plural, printable } from "../options/messages.js";
import { warn } from "./output.js";
import { checkOutputs, OutputFile } from "./output-files.js";
import { numberFlag } from "./replay-flags.js";
import { writeError } from "./streams.js";

interface RecordFlags {
  output: string;
  interval: string;
  maxWrites?: string;
}

const HELP = `
The trace holds the program's memory, secrets included, so only its owner can read it.
Ctrl-C and --max-writes end the program and keep the trace. Its child processes are not recorded.

Example:
  bitwear record -o sort.nvt.gz -- sort big.txt -o /dev/null`;

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

async function record(command: string[], flags: RecordFlags): Promise<void> {
  const intervalMs = checkInteger("--interval", numberFlag(flags.interval), 1, 3_600_000);
  const maxWrites = checkInteger(
    "--max-writes",
    numberFlag(flags.maxWrites) ?? Number.MAX_SAFE_INTEGER,
    1,
    Number.MAX_SAFE_INTEGER,
  );
  if (command[0] === "") throw new InputError("the name of the program is empty; give one after --");
  if (/\.(zst|xz|bz2|zip)$/i.test(flags.output))
    throw new InputError(`${printable(flags.output)}: record compresses only with gzip; end the name in .gz`);
  checkOutputs([flags.output], command);
  const [{ recordProgram }, { gzipSync }] = await Promise.all([import("../trace/recorder.js"), import("node:zlib")]);
  const ending = new AbortController();
  for (const name of ENDING_SIGNALS) process.on(name, () => ending.abort());
  const file = new OutputFile(flags.output, 0o600);
  try {
    const write = (text: string): void =>
      file.write(flags.output.endsWith(".gz") ? gzipSync(text, { level: 3 }) : text);
    const { writes, pauses, failure } = await recordProgram(command, {
      intervalMs,
      maxWrites,
      signal: ending.signal,
      write,
    });
    if (failure) warn(command[0], `the program ${failure}`);
    if (writes === 0) {
      throw new InputError(
        `${printable(command[0])} ended before its first pause, so there is no trace; give it more work, or lower --interval`,
      );
    }
    file.commit();
    writeError(
      `bitwear: recorded ${plural(writes, "write")} in ${plural(pauses, "pause")} to ${printable(flags.output)}\n`,
    );
  } finally {
    file.close();
  }
}

export function addRecord(program: Command): void {
  program
    .command("record")
    .description("make a trace of any program, with no simulator (Linux)")
    .usage("-o <file> [options] -- <program> [args...]")
    .argument("<program...>", "the program and its arguments")
    .requiredOption("-o, --output <file>", "the trace; a name in .gz is compressed")
    .option("--interval <ms>", "how long the program runs between pauses", "10")
    .option("--max-writes <count>", "end after so many writes")
    .addHelpText("after", HELP)
    // Or, with the "--" left out, the program's own -o would name the trace and lose its file.
    .passThroughOptions()
    .action(record);
}
