import { type Device, figureOf, STATE_FIGURES } from "../model/device.js";
import { groupDigits, plural, printable } from "../options/messages.js";
import { formatColumns, wrapText } from "./columns.js";
import { ratioOf } from "./price.js";
import type { Report, SchemeResult } from "./report.js";
import { formatChange, formatEnergy, formatNumber, formatPercent, formatTimes } from "./units.js";

/** A column is left out when it has nothing for any scheme. */
type Column = readonly [title: string, cell: (result: SchemeResult) => string | undefined];

interface Section {
  readonly columns: readonly Column[];
  readonly legend: string;
}

/** The report as text for a terminal. */
export function formatTable(report: Report): string {
  const rows = [report.baseline, ...report.results.filter((result) => result.scheme !== report.baseline.scheme)];
  const sections = [mainSection, energySection, wearSection, disturbanceSection, latencySection].flatMap((section) => {
    const { columns, legend } = section(report);
    const filled = columns.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
    if (filled.length === 0) return [];
    const cells = rows.map((row) => [printable(row.scheme), ...filled.map(([, cell]) => cell(row) ?? "-")]);
    return [formatColumns([["scheme", ...filled.map(([title]) => title)], ...cells]), wrapText(legend)];
  });
  return [heading(report), ...sections].join("\n\n");
}

export function describeEnergies(device: Device): string {
  const names = STATE_FIGURES[device.cell].energy.toSorted();
  return `${names.map((name) => `${name} ${figureOf(device, name)}`).join(", ")} pJ`;
}

function heading({ input, device, backend }: Report): string {
  const records =
    input.kind === "trace"
      ? `${plural(input.reads, "read")}, ${plural(input.writes, "write")}`
      : plural(input.writes, "block write");
  const engine = backend.name === "ts" ? "TypeScript" : `native, ${backend.isa}, ${plural(backend.threads, "thread")}`;
  return formatColumns(
    [
      ["input", `${printable(input.name)}: ${records}, ${input.blockBytes}-byte blocks`],
      ["device", `${printable(device.name)}: ${describeEnergies(device)}`],
      ["back end", backend.crossChecked ? `${engine}; TypeScript agrees on every write` : engine],
    ],
    2,
  );
}

function mainSection({ input, baseline }: Report): Section {
  const blockBits = 8 * input.blockBytes;
  const change = (figure: (result: SchemeResult) => number): Column => [
    "vs dcw",
    (result) => (result === baseline ? "" : formatChange(figure(result), figure(baseline))),
  ];
  return {
    columns: [
      ["bit flips", (result) => groupDigits(result.bitFlips)],
      change((result) => result.bitFlips),
      [
        "data flips",
        (result) => formatPercent(ratioOf(result.bitFlips - result.auxBitFlips, input.blockWrites * blockBits), 2),
      ],
      ["write energy", (result) => formatEnergy(result.writeEnergyPj)],
      change((result) => result.writeEnergyPj),
      ["overhead", (result) => formatPercent(result.auxBits / blockBits)],
      ["compression", ({ compression }) => compression && formatTimes(compression.ratio)],
    ],
    legend:
      "Bit flips and write energy (programming alone) include aux bits. Data flips: the share of a block's own bits " +
      "that a write flips. Overhead: aux bits for each data bit.",
  };
}

function hasMetrics({ baseline }: Report): boolean {
  return Boolean(baseline.wear ?? baseline.disturbance ?? baseline.latency);
}

function energySection(report: Report): Section {
  const energy = (figure?: number): string | undefined => (figure === undefined ? undefined : formatEnergy(figure));
  const columns: Column[] = [
    ["cell writes", (result) => groupDigits(result.cellWrites)],
    ["selectors", (result) => energy(result.selectorEnergyPj)],
    ["pre-read", (result) => energy(result.preReadEnergyPj)],
    ["codec", (result) => energy(result.codecEnergyPj)],
    ["total energy", (result) => energy(result.totalEnergyPj)],
  ];
  return {
    columns: hasMetrics(report) ? columns : [],
    legend:
      "Selectors are part of write energy. The total adds the read before each write and the encoder, where figures exist.",
  };
}

function wearSection(): Section {
  return {
    columns: [
      ["hottest cell", ({ wear }) => wear && groupDigits(wear.maxCellWrites)],
      ["hottest aux cell", ({ wear }) => wear && groupDigits(wear.maxAuxCellWrites)],
      ["lifetime", ({ wear }) => wear && formatTimes(wear.lifetime)],
      ["Liu's estimate", ({ wear }) => wear && formatTimes(wear.liuLifetime)],
    ],
    legend: "Writes of the most written cell. Lifetime is against dcw, by the hottest cell of either kind.",
  };
}

function orDash(value: number | null, format: (value: number) => string): string {
  return value === null ? "-" : format(value);
}

function disturbanceSection(): Section {
  return {
    columns: [
      ["disturbance errors", ({ disturbance }) => disturbance && groupDigits(Math.round(disturbance.expectedErrors))],
      ["per write", ({ disturbance }) => disturbance && orDash(disturbance.errorsPerWrite, formatNumber)],
    ],
    legend: "Expected errors in idle cells beside written ones.",
  };
}

function latencySection(): Section {
  const time = (ns: number): string => `${formatNumber(ns)} ns`;
  return {
    columns: [
      ["mean read", ({ latency }) => latency && orDash(latency.meanReadNs, time)],
      ["mean write", ({ latency }) => latency && orDash(latency.meanWriteNs, time)],
      ["read energy", ({ latency }) => latency && formatEnergy(latency.readEnergyPj)],
      ["codec delay", ({ latency }) => latency && (latency.includesCodecDelay ? "included" : "none published")],
    ],
    legend: "Latency is a first-order estimate, with no queues or banks.",
  };
}
