import { Hungarian } from "../../schemes/match/hungarian.js";
import type { Backend } from "../backend.js";
import { countBufferChanges, TsBufferCodec, TsPacker } from "./buffers.js";
import { TsReplay } from "./replay.js";

export const tsBackend: Backend = {
  name: "ts",
  codec: (plan) => new TsBufferCodec(plan),
  packer: (plan) => new TsPacker(plan),
  countChanges: countBufferChanges,
  assign(costs, size) {
    const solver = new Hungarian(size);
    solver.costs.set(costs);
    return solver.solve();
  },
  replay: (settings) => new TsReplay(settings),
};
