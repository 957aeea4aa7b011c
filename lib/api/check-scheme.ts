import { TsBufferCodec } from "../engine/ts/buffers.js";
import { LINE_BYTES, storedBytesOf } from "../model/block.js";
import { checkBlockBytes, checkInteger, checkOptions } from "../options/checks.js";
import type { DeviceOption } from "../options/device.js";
import { expectSame, WriteFailure } from "../schemes/failure.js";
import { type SchemePlugin, schemeOfPlugin } from "../schemes/plugin/define.js";
import { Catalogue } from "../schemes/resolve.js";
import { mixedHistory } from "../trace/generate.js";

export interface CheckSchemeOptions {
  readonly device?: DeviceOption;
  /** Default: 64. */
  readonly blockBytes?: number;
  /** Default: 1000. */
  readonly writes?: number;
  /** Default: 1. */
  readonly seed?: number;
}

/**
 * Puts a scheme of your own through a seeded history of varied writes, and throws a CrossCheckError at the first that
 * breaks a law: each image decodes, the same input gives the same image, and a rewrite changes nothing.
 */
export function checkScheme(scheme: SchemePlugin, options: CheckSchemeOptions = {}): void {
  checkOptions(options, ["device", "blockBytes", "writes", "seed"]);
  const catalogue = new Catalogue([schemeOfPlugin(scheme, true)]);
  const { name, rotates } = scheme;
  const blockBytes = checkBlockBytes(options.blockBytes ?? LINE_BYTES);
  const { plan } = catalogue.resolve(name, catalogue.targetFor([name], options.device, blockBytes));
  const writes = mixedHistory(
    checkInteger("seed", options.seed ?? 1, 0, 2 ** 32 - 1),
    checkInteger("writes", options.writes ?? 1000, 1, 1e6),
    blockBytes,
  );
  const codec = new TsBufferCodec(plan);

  function encode(data: Uint8Array, stored: Uint8Array): Uint8Array {
    const image = new Uint8Array(stored.length);
    codec.encode(data, stored, image);
    return image;
  }

  function forEachWrite(check: (i: number) => void): void {
    for (const i of writes.keys()) {
      try {
        check(i);
      } catch (error) {
        throw error instanceof WriteFailure ? error.at(`write ${i + 1}`) : error;
      }
    }
  }

  const images: Uint8Array[] = [new Uint8Array(storedBytesOf(plan))];
  forEachWrite((i) => {
    const [data, image] = [writes[i], encode(writes[i], images[i])];
    if (!rotates)
      expectSame(name, "the scheme does not set rotates, yet the image and its rewrite", {
        data,
        image,
        rewrite: encode(data, image),
      });
    images.push(image);
  });
  // Only now, after other writes, does state that the scheme keeps outside the image show.
  const decoded = new Uint8Array(blockBytes);
  forEachWrite((i) => {
    const [data, stored, image] = [writes[i], images[i], images[i + 1]];
    codec.decode(image, decoded);
    expectSame(name, "the data and what the image decodes to later", { image, data, decoded });
    expectSame(name, "two encodes of the same input", { data, stored, image, again: encode(data, stored) });
  });
}
