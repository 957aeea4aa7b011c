import { accessSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "../errors.js";
import { fileError, isRecord } from "../options/files.js";
import { printable } from "../options/messages.js";
import { about } from "../options/spec.js";
import { defineScheme, type SchemePlugin } from "../schemes/plugin/define.js";

/** Every scheme that the modules export: alone or in an array, by default or by name. */
export async function loadPlugins(paths: readonly string[] = []): Promise<SchemePlugin[]> {
  const plugins = new Set<SchemePlugin>();
  for (const path of paths) {
    const exports = Object.values(await importFile(path));
    const found = exports
      .flat()
      .filter((value) => isRecord(value) && ("encode" in value || "decode" in value) && !("storedBytes" in value));
    if (found.length === 0)
      throw new InputError(`${printable(path)}: the module exports no scheme; add export default defineScheme({ … })`);
    for (const value of found) plugins.add(about(printable(path), () => defineScheme(value as SchemePlugin)));
  }
  return [...plugins];
}

async function importFile(path: string): Promise<Record<string, unknown>> {
  try {
    accessSync(path);
  } catch (error) {
    throw fileError(path, error);
  }
  const url = pathToFileURL(path).href;
  try {
    return await import(url);
  } catch (error) {
    const line = (error as Error | undefined)?.stack?.split(`${url}:`)[1]?.match(/^\d+/)?.[0];
    const mend = messageOf(error).includes("package 'bitwear'")
      ? "; run npm install bitwear beside it, or export a plain object with the fields of defineScheme"
      : error instanceof SyntaxError
        ? "; node --check shows the line, and a file with import or export should be named .mjs"
        : "";
    throw new InputError(
      `${printable(path)}${line ? `:${line}` : ""}: the plugin did not load: ${messageOf(error)}${mend}`,
    );
  }
}
