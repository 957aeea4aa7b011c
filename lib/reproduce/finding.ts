import { formatChange } from "../report/units.js";

/** A figure of a paper, beside ours. */
export interface Finding {
  readonly claim: string;
  /** What ours was measured on, if anything. */
  readonly data: "none" | "text" | "files" | "traces";
  readonly paper: string;
  readonly ours: string;
  readonly verdict: "agrees" | "differs" | "needs the paper's workload";
  /** Why it differs, or how the two compare in direction. */
  readonly note?: string;
}

/** The paper shows this only in a figure, or not at all. */
export const NOT_GIVEN = "-";

/** A number as the paper prints it, and how far rounding may have moved it. */
export interface Printed {
  readonly value: number;
  readonly within: number;
  format(value: number): string;
}

export function printed(value: number, digits: number, unit = "", within: number = 10 ** -digits): Printed {
  return { value, within, format: (number) => `${number.toFixed(digits)}${unit}` };
}

/** A figure that depends on no workload. `why` is given only if the two differ. */
export function recomputed(claim: string, { value, within, format }: Printed, ours: number, why: string): Finding {
  const agrees = Math.abs(ours - value) <= within * (1 + 1e-9);
  return {
    claim,
    data: "none",
    paper: format(value),
    ours: format(ours),
    verdict: agrees ? "agrees" : "differs",
    ...(!agrees && { note: why }),
  };
}

/** A figure that the paper measured on programs or files that are not available. */
export function measured(claim: string, data: Finding["data"], paper: string, ours: string, note?: string): Finding {
  return { claim, data, paper, ours, verdict: "needs the paper's workload", ...(note && { note }) };
}

/** A ratio of costs, where less is better, as a change. `other` is what it is a ratio to. */
export function measuredChange(
  claim: string,
  data: Finding["data"],
  paper: number | undefined,
  ours: number | null,
  other = "dcw",
): Finding {
  const notes = [
    ...(paper === undefined || ours === null ? [] : [paper < 1 === ours < 1 ? "same direction" : "opposite direction"]),
    ...(ours !== null && ours > 1 ? [`worse than ${other}`] : []),
  ];
  const format = (ratio?: number | null): string => (typeof ratio === "number" ? formatChange(ratio, 1) : NOT_GIVEN);
  return measured(`${claim} against ${other}`, data, format(paper), format(ours), notes.join(", "));
}
