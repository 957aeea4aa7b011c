import type { Command } from "commander";
import type { EvaluateOptions } from "../engine/settings.js";
import { parseDecimal } from "../options/checks.js";
import { badValue } from "../options/messages.js";
import { DEFAULT_SCHEMES } from "../schemes/registry.js";

/** The flags that `eval` and `overwrite` share, as typed. The library checks their values. */
export interface ReplayFlags {
  scheme?: string[];
  device?: string;
  block?: string;
  metrics?: string[];
  oldData?: string;
  threads?: string;
  backend?: string;
  crossCheck?: boolean;
  maxMemory?: string;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addReplayFlags(command: Command, defaultBlockBytes: number): Command {
  const defaults = DEFAULT_SCHEMES.map(({ name }) => name).join(", ");
  command
    .option(
      "-s, --scheme <name[:key=value,…]>",
      `a scheme from \`bitwear schemes\`, or "all"; repeatable (default: those of ${defaults} that suit the device)`,
      collect,
    )
    .option(
      "-d, --device <name[:key=value,…]>",
      "a device from `bitwear devices`, or a JSON file (default: slc, or mlc when a scheme needs it)",
    )
    .option("--block <bytes>", `the size of a block, a power of two (default: ${defaultBlockBytes})`)
    .option("--metrics <list>", "any of wear,disturbance,latency, or all that the device has figures for", collect);
  return addEngineFlags(command);
}

export function addEngineFlags(command: Command): Command {
  return command
    .option("--old-data <source>", "trace, or tracked to ignore the OLDDATA of a trace (default: trace)")
    .option("--threads <count>", "threads of the native back end (default: one for each core)")
    .option("--backend <name>", "auto, native or ts (default: auto)")
    .option("--cross-check", "run both back ends, and stop at the first write on which they differ")
    .option("--max-memory <size>", "what the tracked blocks may take, as in 8G (default: 80% of the machine's memory)");
}

/** Text that is no number is passed on, so that the library's message can show it. */
export function numberFlag(text: string | undefined): number | undefined {
  return text === undefined ? undefined : (parseDecimal(text) ?? (text as unknown as number));
}

export function sizeFlag(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) throw badValue("--max-memory", "a size such as 500M or 8G", text);
  return Math.ceil(Number(amount) * 1024 ** (unit ? "kmgt".indexOf(unit.toLowerCase()) + 1 : 0));
}

export function replayOptions(flags: ReplayFlags): EvaluateOptions {
  return {
    schemes: flags.scheme,
    device: flags.device,
    blockBytes: numberFlag(flags.block),
    metrics: flags.metrics?.flatMap((list) => list.split(",")) as EvaluateOptions["metrics"],
    oldData: flags.oldData as EvaluateOptions["oldData"],
    threads: numberFlag(flags.threads),
    backend: flags.backend as EvaluateOptions["backend"],
    crossCheck: flags.crossCheck,
    maxMemoryBytes: sizeFlag(flags.maxMemory),
  };
}
