import { InputError } from "../errors.js";
import { badValue, printable } from "../options/messages.js";
import { about } from "../options/spec.js";
import { buildReport } from "../report/build.js";
import { checkShardReport, type ShardReport } from "../report/check-shard.js";
import type { Report } from "../report/report.js";

/** A report, and what a message calls it. */
export type NamedReport = readonly [name: string, report: unknown];

/** Joins the reports of all the shards of one run. The result equals that of the unsharded run in every figure. */
export function merge(reports: readonly Report[]): Report {
  if (!Array.isArray(reports)) throw badValue("the reports", "an array", reports);
  return mergeNamed(reports.map((report, i) => [`report ${i + 1}`, report]));
}

export function mergeNamed(named: readonly NamedReport[]): Report {
  if (named.length === 0) throw new InputError("there is no report to merge; give one for each shard");
  const names = named.map(([name]) => printable(name));
  const shards = named.map(([, report], i) => about(names[i], () => checkShardReport(report)));
  checkOneRun(shards, names);
  checkComplete(shards, names);

  const first = shards.reduce((a, b) => (a.shard.index < b.shard.index ? a : b));
  const { input, device, shard } = first;
  const [baseline, ...schemes] = [first.baseline, ...first.results].map(({ scheme: label, params, auxBits }, i) => {
    const { forms, movesPayloadOnly, hardware } = shard.schemes[i];
    return { label, params, hardware, plan: { blockBytes: input.blockBytes, auxBits, forms, movesPayloadOnly } };
  });
  const sum = (key: "blockReads" | "blockWrites" | "coldWrites" | "resyncs"): number =>
    shards.reduce((total, report) => total + report.input[key], 0);
  const { crossChecked, ...backend } = first.backend;
  return buildReport(
    { device, blockBytes: input.blockBytes, oldData: input.oldData, metrics: shard.metrics, baseline, schemes },
    { name: input.name, kind: input.kind },
    {
      reads: input.reads,
      writes: input.writes,
      blockReads: sum("blockReads"),
      blockWrites: sum("blockWrites"),
      coldWrites: sum("coldWrites"),
      resyncs: sum("resyncs"),
      untouchedLines: shards.reduce((total, report) => total + (report.shard.untouchedLines ?? 0), 0),
      schemes: shard.schemes.map((_, i) => addUp(shards.map((report) => report.shard.schemes[i].counts))),
      profile: shard.profile && addUp(shards.flatMap((report) => report.shard.profile ?? [])),
      fingerprint: shard.fingerprint,
      notes: shard.notes,
      backend: shards.every((report) => report.backend.crossChecked) ? { ...backend, crossChecked } : backend,
    },
  );
}

function addUp<T extends { [K in keyof T]: number[] }>(parts: readonly T[]): T {
  return parts.reduce((total, part) => {
    const lists = Object.entries<number[]>(total).map(([key, counts]) => {
      const more = part[key as keyof T];
      return [key, counts.map((count, i) => (key === "hottest" ? Math.max(count, more[i]) : count + more[i]))];
    });
    return Object.fromEntries(lists) as T;
  });
}

/** What the shards of one run have in common, by what a message calls it. */
function identityOf({ input, device, results, shard }: ShardReport): Record<string, unknown> {
  return {
    "numbers of shards": shard.count,
    traces: [input.kind, shard.fingerprint, ...(input.kind === "trace" ? [input.reads, input.writes] : [])],
    "block sizes": input.blockBytes,
    "settings of --old-data": input.oldData,
    devices: Object.entries(device).sort(),
    metrics: [shard.metrics, shard.profile !== undefined],
    schemes: [
      results.map(({ scheme, auxBits }) => [scheme, auxBits]),
      shard.schemes.map(({ planHash, forms }) => [planHash, forms]),
    ],
  };
}

function checkOneRun(shards: readonly ShardReport[], names: readonly string[]): void {
  const [first, ...others] = shards.map(identityOf);
  for (const [i, other] of others.entries()) {
    const differing = Object.keys(first).find((key) => JSON.stringify(first[key]) !== JSON.stringify(other[key]));
    if (differing)
      throw new InputError(
        `${names[0]} and ${names[i + 1]} come from different ${differing}; merge the shards of one run`,
      );
  }
}

function checkComplete(shards: readonly ShardReport[], names: readonly string[]): void {
  const { count } = shards[0].shard;
  const holders = new Map<number, string>();
  for (const [i, { shard }] of shards.entries()) {
    const holder = holders.get(shard.index);
    if (holder)
      throw new InputError(
        `shard ${shard.index}/${count} is repeated, in ${holder} and ${names[i]}; give each shard once`,
      );
    holders.set(shard.index, names[i]);
  }
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !holders.has(index));
  if (missing.length === 0) return;
  const list =
    missing
      .slice(0, 10)
      .map((index) => `${index}/${count}`)
      .join(", ") + (missing.length > 10 ? ", …" : "");
  throw new InputError(
    `${missing.length === 1 ? `shard ${list} is` : `shards ${list} are`} missing; a merge needs all ${count}`,
  );
}
