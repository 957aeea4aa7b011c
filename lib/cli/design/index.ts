import type { Command } from "commander";
import { designCells } from "../../design/cells.js";
import { designOverhead, TABLE_IV } from "../../design/overhead.js";
import { designPrefix } from "../../design/prefix.js";
import { designBound } from "../../design/result.js";
import { formatBound, formatCells, formatOverheads, formatPrefix } from "../../report/design-tables.js";
import { readSample } from "../inputs.js";
import { print } from "../output.js";
import { numberFlag } from "../replay-flags.js";
import { addCodeCommands } from "./codes.js";
import { addDesignCommand, addSizes, type DesignFlags, designOptions, printResult } from "./flags.js";

export function addDesign(program: Command): void {
  const design = program.command("design").description("design codes offline, after Mirhoseini et al.");

  addSizes(
    addDesignCommand(design, "bound", "the least mean cost that any code can have", "-n 8 -k 2 --device slc-peng"),
  ).action((flags: DesignFlags) => printResult(designBound(designOptions(flags)), flags, formatBound));

  addCodeCommands(design);

  addDesignCommand(
    design,
    "prefix",
    "learn the data-aware code from a sample",
    "--from book.txt --device slc:toOne=1,toZero=2",
  )
    .requiredOption("--from <file>", 'the sample; "-" is standard input')
    .option("--values <count>", "bytes that get a prefix of their own (default: 15)")
    .option("-k, --extra-bits <K>", "extra bits in the code of any other byte (default: 1)")
    .action(async (flags: DesignFlags & { from: string; values?: string }) => {
      const options = {
        valueCount: numberFlag(flags.values),
        extraBits: numberFlag(flags.extraBits),
        device: flags.device,
      };
      printResult(designPrefix(await readSample(flags.from), options), flags, formatPrefix);
    });

  addDesignCommand(design, "cells", "the MLC code from N cells to N + 1", "--cells 15 --device mlc-mirhoseini", "mlc")
    .requiredOption("--cells <N>", "cells in a word")
    .action((flags: DesignFlags & { cells: string }) =>
      printResult(designCells({ cells: numberFlag(flags.cells) as number, device: flags.device }), flags, formatCells),
    );

  addSizes(
    addDesignCommand(
      design,
      "overhead",
      "the paper's model of energy, time, endurance and area; without sizes, its Table IV",
      "-n 7 -k 2",
    ),
    false,
  ).action((flags: DesignFlags) => {
    const sizes = (flags.wordBits ?? flags.extraBits) ? [designOptions(flags)] : TABLE_IV;
    const designs = sizes.map(({ wordBits, extraBits }) =>
      designOverhead({ wordBits, extraBits, device: flags.device }),
    );
    print(flags.json ? designs.map((result) => JSON.stringify(result)).join("\n") : formatOverheads(designs));
  });
}
