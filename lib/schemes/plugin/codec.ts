import { isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { isUint8Array } from "node:util/types";
import { messageOf } from "../../errors.js";
import { LINE_BYTES, storedBytesOf } from "../../model/block.js";
import { printable, show } from "../../options/messages.js";
import { packageRoot } from "../../package-root.js";
import type { BasePlan, BlockCodec } from "../codec.js";
import { expectSame, WriteFailure } from "../failure.js";
import type { SchemeContext, SchemePlugin } from "./define.js";

/** The one family that is code and not data, so only the TypeScript back end runs it. */
export interface PluginPlan extends BasePlan {
  readonly family: "plugin";
  readonly definition: SchemePlugin;
  readonly context: SchemeContext;
  readonly verifies: boolean;
  /** The text of its functions, which tells two plugins of one name apart in a plan's JSON. */
  readonly code: string;
}

/** " at FILE:LINE" for the innermost frame of the error that is in neither Node nor bitwear, if there is one. */
function placeOf(error: unknown): string {
  const ours = ["dist", "lib"].map((folder) => join(packageRoot(), folder, sep));
  const frames = error instanceof Error ? (error.stack ?? "") : "";
  for (const [, file, line] of frames.matchAll(/^ +at (?:.*? \()?(?!node:)(.+?):(\d+):\d+\)?$/gm)) {
    const path = file.startsWith("file:") ? fileURLToPath(file) : file;
    if (isAbsolute(path) && !ours.some((folder) => path.startsWith(folder)))
      return ` at ${printable(relative("", path))}:${line}`;
  }
  return "";
}

export function pluginCodec(plan: PluginPlan): BlockCodec {
  const { definition, context, auxBits, blockBytes } = plan;
  const { name } = definition;
  const storedBytes = storedBytesOf(plan);
  type Rows = Record<string, Uint8Array>;

  function call<T>(method: string, rows: Rows, work: () => T): T {
    try {
      return work();
    } catch (error) {
      const failure = new WriteFailure(name, `${method} threw${placeOf(error)}: ${messageOf(error)}`, rows);
      throw Object.assign(failure, { cause: error });
    }
  }

  function callForBytes(method: string, length: number, rows: Rows, work: () => unknown): Uint8Array {
    const result = call(method, rows, work);
    if (isUint8Array(result) && result.length === length) return result;
    const given = isUint8Array(result) ? `${result.length} bytes` : show(result);
    throw new WriteFailure(name, `${method} must return a Uint8Array of ${length} bytes, and gave ${given}`, rows);
  }

  function decode(image: Uint8Array, rows: Rows): Uint8Array {
    return callForBytes("decode", blockBytes, rows, () => definition.decode(new Uint8Array(image), context));
  }

  let earlier: { image: Uint8Array; data: Uint8Array } | undefined;

  /** The image before this one is decoded again, which shows a scheme that keeps its flags in a variable for free. */
  function verify(data: Uint8Array, stored: Uint8Array, image: Uint8Array): void {
    const decoded = decode(image, { data, stored, image });
    expectSame(name, "the data and what decode gives", { stored, image, data, decoded });
    if (earlier) {
      const subject = "all state must be in the image, yet the previous data and what its image decodes to later";
      expectSame(name, subject, { ...earlier, decoded: decode(earlier.image, earlier) });
    }
    earlier = { image: image.slice(), data: data.slice() };
  }

  return {
    encode({ bytes: data }, { bytes: cells }, notes) {
      const stored = cells.slice(0, storedBytes);
      const rows: Rows = { data, stored };
      cells.set(
        callForBytes("encode", storedBytes, rows, () => definition.encode(data.slice(), stored.slice(), context)),
      );
      const image = cells.subarray(0, storedBytes);
      if (auxBits % 8 !== 0 && image[storedBytes - 1] >>> (auxBits % 8) !== 0) {
        throw new WriteFailure(
          name,
          `encode set a bit beyond the scheme's ${auxBits} aux bits`,
          { ...rows, image },
          8 * blockBytes + auxBits,
        );
      }
      if (plan.verifies) verify(data, stored, image);
      for (let line = 0; plan.forms && line < notes.length; line++) {
        const bytes = call("payloadBytes", rows, () =>
          definition.payloadBytes?.(data.slice(line * LINE_BYTES, (line + 1) * LINE_BYTES), context),
        );
        if (bytes === undefined || !Number.isInteger(bytes) || bytes < 0 || bytes > LINE_BYTES) {
          throw new WriteFailure(
            name,
            `payloadBytes must return a whole number from 0 to 64, and gave ${show(bytes)}`,
            rows,
          );
        }
        notes[line].payloadBytes = bytes;
        notes[line].form = Number(bytes < LINE_BYTES);
      }
    },
    decode: (image, data) => data.bytes.set(decode(image.bytes.subarray(0, storedBytes), {})),
  };
}
