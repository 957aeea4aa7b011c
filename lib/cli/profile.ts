import type { Command } from "commander";
import { formatProfile } from "../report/profile.js";
import { evaluateEach } from "./eval.js";
import { addTraces, type TraceFlags, tracePaths } from "./inputs.js";
import { print, printWarnings } from "./output.js";
import { addEngineFlags, type ReplayFlags, replayOptions } from "./replay-flags.js";

export function addProfile(program: Command): void {
  const command = program
    .command("profile")
    .description("show what the written data looks like, and so which schemes suit it")
    .option("--json", "print each profile as a line of JSON")
    .addHelpText("after", "\nExample:\n  bitwear profile app.nvt.gz");
  addEngineFlags(addTraces(command)).action(
    async (traces: string[], flags: ReplayFlags & TraceFlags & { json?: boolean }) => {
      const reports = await evaluateEach(tracePaths(traces, flags), {
        ...(await replayOptions(flags)),
        schemes: ["dcw"],
        profile: true,
      });
      printWarnings(reports);
      const texts = reports.map(({ formatVersion, input, backend, profile, warnings }) =>
        flags.json || !profile
          ? JSON.stringify({ formatVersion, input, backend, profile, warnings })
          : formatProfile(input.name, profile),
      );
      print(texts.join(flags.json ? "\n" : "\n\n\n"));
    },
  );
}
