import { InputError } from "../errors.js";
import type { ByteInput } from "../trace/source.js";

const STDIN = "-";

export function checkPaths(paths: readonly string[]): void {
  if (paths.indexOf(STDIN) !== paths.lastIndexOf(STDIN)) {
    throw new InputError('standard input can be read only once; give "-" once');
  }
}

export function inputOf(path: string): ByteInput {
  return path === STDIN ? process.stdin : path;
}

export function inputName(path: string): string {
  return path === STDIN ? "(standard input)" : path;
}
