import type { ReplayCounts } from "../model/counts.js";
import type { Replay } from "./backend.js";
import type { TsReplay } from "./ts/replay.js";

/** Feeds the same input to a replay that works in the background and to a TypeScript one, and joins their counts. */
export function pairedReplay(
  main: Replay,
  ts: TsReplay,
  join: (main: ReplayCounts, ts: ReplayCounts) => ReplayCounts,
): Replay {
  return {
    text(lines) {
      main.text(lines);
      ts.text(lines);
    },
    records(packed) {
      main.records(packed);
      ts.records(packed);
    },
    backlog: () => main.backlog(),
    wait: (bytes) => main.wait(bytes),
    tally: () => main.tally(),
    finish: async () => join(await main.finish(), await ts.finish()),
    close: () => main.close(),
  };
}
