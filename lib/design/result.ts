import type { SlcDevice } from "../model/device.js";
import { CODEBOOK_VERSION, type Codebook, MAX_TABLE_BITS, masksOf, tableOf } from "./codebook.js";
import { BY_FLIPS, COST_TOLERANCE, pairCost, pairSteadyFlips, splitWord } from "./complement.js";
import { type DesignOptions, flipCost, lowerBound, MAX_SIZES, type Problem, resolveProblem } from "./problem.js";
import { type Table, tableOneStep, tableSteadyFlips } from "./table-costs.js";

/** One-step: a write over a uniformly random stored code. Steady-state: a write after many others. */
export type Objective = "one-step" | "steady-state";

/** Mean costs of writing one random word, in the device's unit. */
export interface CodeCosts {
  readonly oneStep: number;
  readonly steadyState: number;
}

export interface Design extends Codebook {
  readonly method: "dp" | "ilp" | "search";
  readonly objective: Objective;
  readonly device: SlcDevice;
  /** `lowerBound` is on the objective, for any code of these sizes. */
  readonly cost: CodeCosts & { readonly lowerBound: number };
  /** How far the objective may be from the optimum, as a share of it. */
  readonly gap: number;
  /** Whether no code of these sizes is better on the objective. */
  readonly proven: boolean;
  /** What the dynamic program's code costs. */
  readonly dp: CodeCosts;
  readonly warnings: readonly string[];
}

export interface Bound {
  readonly formatVersion: 1;
  readonly wordBits: number;
  readonly codeBits: number;
  readonly device: SlcDevice;
  /** No code of these sizes costs less. `lowerBound` repeats `oneStep`, the papers' bound. */
  readonly cost: CodeCosts & { readonly lowerBound: number };
  /** What the word costs with no code, on either measure. */
  readonly dcw: number;
}

/** A code with its costs in the problem's whole units. */
export interface Candidate extends CodeCosts, Pick<Codebook, "by" | "ties" | "codes" | "parts" | "masks"> {}

export function dpCandidate({ wordBits, extraBits, codeBits, costs }: Problem): Candidate & { parts: number[] } {
  const parts = splitWord(wordBits, extraBits, costs);
  const sum = (costOf: (bits: number) => number): number => parts.reduce((total, bits) => total + costOf(bits), 0);
  return {
    by: "energy",
    ties: "first",
    parts,
    ...(codeBits <= MAX_TABLE_BITS && { codes: tableOf(wordBits, masksOf(parts)) }),
    oneStep: sum((bits) => pairCost(bits, costs)),
    steadyState: flipCost(costs) * sum((bits) => pairSteadyFlips(bits, costs)),
  };
}

export function tableCandidate(codes: Table, { codeBits, costs }: Problem): Candidate {
  const steadyState = flipCost(costs) * tableSteadyFlips(codes, codeBits, costs);
  return { by: "energy", ties: "first", codes, oneStep: tableOneStep(codes, codeBits, costs), steadyState };
}

export function boundOn(objective: Objective, problem: Problem): number {
  if (objective === "one-step") return lowerBound(problem, problem.costs);
  return flipCost(problem.costs) * lowerBound(problem, BY_FLIPS);
}

/** Twelve digits: the chains settle no closer. */
function inPj(cost: number, { unitPj }: Problem): number {
  return Number((cost * unitPj).toPrecision(12));
}

export function designOf(
  method: Design["method"],
  objective: Objective,
  problem: Problem,
  candidate: Candidate,
  bound: number = boundOn(objective, problem),
): Design {
  const { oneStep, steadyState, ...code } = candidate;
  const dp = method === "dp" ? candidate : dpCandidate(problem);
  const achieved = objective === "one-step" ? oneStep : steadyState;
  const proven = achieved <= bound * (1 + COST_TOLERANCE);
  const excess = steadyState / dp.steadyState - 1;
  const warning = `in the steady state this code costs ${(100 * excess).toPrecision(2)}% more than the dynamic program's`;
  return {
    formatVersion: CODEBOOK_VERSION,
    method,
    objective,
    wordBits: problem.wordBits,
    codeBits: problem.codeBits,
    device: problem.device,
    cost: {
      oneStep: inPj(oneStep, problem),
      steadyState: inPj(steadyState, problem),
      lowerBound: inPj(proven ? achieved : bound, problem),
    },
    gap: proven ? 0 : 1 - bound / achieved,
    proven,
    dp: { oneStep: inPj(dp.oneStep, problem), steadyState: inPj(dp.steadyState, problem) },
    warnings: excess > 100 * COST_TOLERANCE ? [warning] : [],
    ...code,
  };
}

/** The least mean cost of a write that any code of these sizes can have. */
export function designBound(options: DesignOptions): Bound {
  const problem = resolveProblem(options, MAX_SIZES);
  const { wordBits, codeBits, device, costs } = problem;
  const [oneStep, steadyState] = (["one-step", "steady-state"] as const).map((objective) =>
    inPj(boundOn(objective, problem), problem),
  );
  const dcw = inPj((flipCost(costs) * wordBits) / 2, problem);
  return { formatVersion: 1, wordBits, codeBits, device, cost: { oneStep, steadyState, lowerBound: oneStep }, dcw };
}

/** Mirhoseini's code: complement pairs for one extra bit, and the dynamic program's split of the word for more. */
export function designDp(options: DesignOptions): Design {
  const problem = resolveProblem(options, MAX_SIZES);
  return designOf("dp", "one-step", problem, dpCandidate(problem));
}
