import { FLIPS } from "../../model/cells.js";
import { type Backend, type Replay, ReplayFault } from "../backend.js";
import { tsBackend } from "../ts/backend.js";
import type { Addon, AddonReplay } from "./addon.js";

const counts = new Float64Array(FLIPS + 1);

export function nativeBackend(addon: Addon, isa: string): Backend {
  return {
    name: "native",
    isa,
    codec: (plan) => new addon.Codec(isa, plan),
    packer: (plan) => new addon.Packer(isa, plan),
    countChanges(before, after, bitsPerCell) {
      addon.countChanges(isa, before, after, bitsPerCell, counts);
      return [counts[0], counts[1], counts[2], counts[3], counts[FLIPS]];
    },
    assign: (costs, size) => addon.assign(isa, costs, size) ?? tsBackend.assign(costs, size),
    replay: (settings) => wrapReplay(new addon.Replay(isa, settings)),
  };
}

function wrapReplay(native: AddonReplay): Replay {
  function status(): ReturnType<AddonReplay["status"]> {
    const current = native.status();
    if (current.fault) throw new ReplayFault(current.fault);
    return current;
  }
  return {
    text: (lines) => native.text(lines),
    records: (packed) => native.records(packed),
    // A descriptor of Node's C runtime means nothing to the addon's on Windows.
    file: process.platform === "win32" ? undefined : (fd, begin, end) => native.file(fd, begin, end),
    backlog: () => status().backlog,
    wait: (bytes) => native.wait(bytes),
    tally: () => status().tally,
    finish: () => native.finish(),
    close: () => native.close(),
  };
}
