import { distance } from "fastest-levenshtein";
import { InputError } from "../errors.js";

const MAX_QUOTED_CHARS = 40;

/** Shows a user's value in a message: short, and with nothing that a terminal would act on. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const text = value.length > MAX_QUOTED_CHARS ? `${value.slice(0, MAX_QUOTED_CHARS)}…` : value;
    return `"${printable(text)}"`;
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const kind = value.constructor?.name ?? "Object";
  return `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** The one wording for a bad value: what was expected, for what, and what came. */
export function badValue(subject: string, expected: string, received: unknown): InputError {
  return new InputError(`expected ${expected} for ${subject} but got ${show(received)}`);
}

/** `otherNames` maps what users may call a thing to its name here. */
export function unknownName(
  kind: string,
  name: string,
  known: readonly string[],
  otherNames: Readonly<Record<string, string>> = {},
): InputError {
  if (known.length === 0) return new InputError(`unknown ${kind} ${show(name)}: there are none`);
  const typed = name.toLowerCase();
  const names = [...known, ...Object.keys(otherNames)];
  const scores = names.map((valid) => distance(typed, valid.toLowerCase()) / (valid.startsWith(typed) ? 4 : 1));
  const nearest = [...known, ...Object.values(otherNames)][scores.indexOf(Math.min(...scores))];
  return new InputError(`unknown ${kind} ${show(name)}. Did you mean "${nearest}"? Valid: ${known.join(", ")}`);
}

export function plural(count: number, noun: string): string {
  return `${groupDigits(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Not `toLocaleString`: starting ICU takes longer than evaluating a small trace. */
export function groupDigits(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Quotes text for a command that a user may paste into a shell. */
export function shellWord(text: string): string {
  return /^[\w./+:=,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
