import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "vitest";

export function findTool(name) {
  const path = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!path && process.env.CI) throw new Error(`CI must install ${name}`);
  return path;
}

/** A test that is skipped, visibly, where a program is not installed. */
export function testWith(...names) {
  return test.skipIf(!names.every(findTool));
}
