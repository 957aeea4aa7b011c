import type { Command } from "commander";
import { printable } from "../options/messages.js";
import type { Report } from "../report/report.js";
import { formatTable } from "../report/table.js";

export interface OutputFlags {
  json?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command.option("--json", "print each report as a line of JSON");
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function warn(subject: string, warning: string): void {
  process.stderr.write(`bitwear: warning: ${printable(subject)}: ${warning}\n`);
}

export function printWarnings(reports: readonly Report[]): void {
  for (const { input, warnings } of reports) for (const warning of warnings) warn(input.name, warning);
}

export async function printReports(reports: readonly Report[], flags: OutputFlags): Promise<void> {
  printWarnings(reports);
  print(
    flags.json ? reports.map((report) => JSON.stringify(report)).join("\n") : reports.map(formatTable).join("\n\n\n"),
  );
}
