import { createRequire } from "node:module";
import type { Deadline } from "./anneal.js";

/** What is known when the solver ends or is stopped. */
export interface SolverState {
  /** The value of each variable in the best solution. */
  solution?: Float64Array;
  rowDuals?: Float64Array;
  lowerBound?: number;
  /** Whether it ran to its end: nothing is better than `solution`, or than the cut-off if there is none. */
  isComplete?: boolean;
}

/** HiGHS blocks its thread, so it runs in a worker, which reports as it goes and can be ended at any moment. */
const WORKER = `
const { parentPort, workerData: { path, lp, options } } = require("node:worker_threads");
require(path)().then((highs) => {
  const { callbackType, modelStatus } = highs.constants;
  const model = highs.createModel({ format: "lp", data: lp });
  model.options.set({ output_flag: false, ...options });
  let lowerBound = -Infinity;
  model.run({
    [callbackType.mipImprovingSolution]({ data }) {
      parentPort.postMessage({ solution: data.mip_solution });
    },
    [callbackType.mipInterrupt]({ data }) {
      if (data.mip_dual_bound > lowerBound) parentPort.postMessage({ lowerBound: (lowerBound = data.mip_dual_bound) });
    },
  });
  const status = model.getModelStatus();
  if (status === modelStatus.optimal) {
    const { colValue, rowDual } = model.getSolution();
    parentPort.postMessage({ solution: colValue, rowDuals: rowDual });
  }
  parentPort.postMessage({ isComplete: status === modelStatus.optimal || status === modelStatus.infeasible });
});`;

export async function solveWithHighs(
  lp: string,
  options: Readonly<Record<string, number | string>>,
  deadline?: Deadline,
): Promise<SolverState> {
  const { Worker } = await import("node:worker_threads");
  const state: SolverState = {};
  if (deadline?.msLeft === 0) return state;
  const path = createRequire(import.meta.url).resolve("highs");
  const worker = new Worker(WORKER, { eval: true, execArgv: [], workerData: { path, lp, options } });
  const stop = (): void => void worker.terminate();
  const timer = deadline && setTimeout(stop, deadline.msLeft);
  deadline?.signal?.addEventListener("abort", stop);
  try {
    await new Promise((resolve, reject) => {
      worker.on("message", (news: SolverState) => Object.assign(state, news));
      worker.on("error", reject).on("exit", resolve);
    });
    return state;
  } finally {
    clearTimeout(timer);
    deadline?.signal?.removeEventListener("abort", stop);
  }
}
