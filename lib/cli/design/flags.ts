import type { Command } from "commander";
import type { DesignOptions } from "../../design/problem.js";
import { print } from "../output.js";
import { numberFlag } from "../replay-flags.js";

export interface DesignFlags {
  wordBits?: string;
  extraBits?: string;
  device?: string;
  json?: boolean;
}

export function addDesignCommand(
  parent: Command,
  name: string,
  description: string,
  example: string,
  device = "slc",
): Command {
  return parent
    .command(name)
    .description(description)
    .option(
      "-d, --device <name[:key=value,…]>",
      `a device from \`bitwear devices\`, or a JSON file (default: ${device})`,
    )
    .option("--json", "print JSON")
    .addHelpText("after", `\nExample:\n  bitwear design ${name} ${example}`);
}

export function addSizes(command: Command, areRequired = true): Command {
  const add = (areRequired ? command.requiredOption : command.option).bind(command);
  add("-n, --word-bits <N>", "bits in a word");
  return add("-k, --extra-bits <K>", "bits that a code adds, at most N");
}

export function designOptions(flags: DesignFlags): DesignOptions {
  return {
    wordBits: numberFlag(flags.wordBits) as number,
    extraBits: numberFlag(flags.extraBits) as number,
    device: flags.device,
  };
}

export function printResult<T>(result: T, flags: DesignFlags, format: (result: T) => string): void {
  print(flags.json ? JSON.stringify(result) : format(result));
}
