import { type BackendOptions, chooseBackend } from "../engine/choose-backend.js";
import { TsBufferCodec } from "../engine/ts/buffers.js";
import { InputError } from "../errors.js";
import { LINE_BYTES, storedBytesOf } from "../model/block.js";
import { checkBlockBytes, checkOptions } from "../options/checks.js";
import type { DeviceOption } from "../options/device.js";
import { BUILT_IN, checkLabel } from "../schemes/resolve.js";
import type { Values } from "../schemes/scheme.js";
import { checkApart, checkLength, countItems, outputFor } from "./buffers.js";

export interface CodecOptions extends BackendOptions {
  /** Default: `"slc"`, or `"mlc"` when the scheme needs it. */
  readonly device?: DeviceOption;
  /** A power of two. Default: 64. */
  readonly blockBytes?: number;
}

export interface Codec {
  readonly blockBytes: number;
  /** Bytes of one block's stored image: its data cells, then its aux bits. */
  readonly storedBytes: number;
  readonly auxBits: number;
  readonly params: Values;
  /**
   * Gives the images that hold `data`, any whole number of blocks, when it is written over `stored`, or over
   * zeros. `out` may be `stored` itself.
   */
  encode(data: Uint8Array, stored?: Uint8Array, out?: Uint8Array): Uint8Array;
  /** Gives the data that the images hold. */
  decode(stored: Uint8Array, out?: Uint8Array): Uint8Array;
}

/** Sets up a scheme, written as in `"fnw:width=16"`, to encode and decode buffers. */
export function createCodec(scheme: string, options: CodecOptions = {}): Codec {
  checkOptions(options, ["device", "blockBytes", "backend"]);
  const label = checkLabel(scheme);
  const blockBytes = checkBlockBytes(options.blockBytes ?? LINE_BYTES);
  const { plan, params } = BUILT_IN.resolve(label, BUILT_IN.targetFor([label], options.device, blockBytes));
  const codec = chooseBackend(options.backend).codec(plan);
  const storedBytes = storedBytesOf(plan);
  return {
    blockBytes,
    storedBytes,
    auxBits: plan.auxBits,
    params,
    encode(data, stored, out) {
      const length = countItems("data", data, blockBytes, "block") * storedBytes;
      if (stored !== undefined) checkLength("stored", stored, length);
      const images = outputFor(out, length, data);
      if (stored !== undefined && stored.byteOffset !== images.byteOffset) checkApart(images, stored);
      codec.encode(data, stored, images);
      return images;
    },
    decode(stored, out) {
      const blocks = countItems("stored", stored, storedBytes, "image");
      const data = outputFor(out, blocks * blockBytes, stored);
      const decoded = codec.decode(stored, data);
      if (decoded === blocks) return data;
      const reference = new TsBufferCodec(plan);
      reference.decode(stored.subarray(decoded * storedBytes, (decoded + 1) * storedBytes), new Uint8Array(blockBytes));
      throw new InputError(
        `block ${decoded} is not an image that ${label} could have made: ${reference.cause}; ` +
          "decode with the scheme, device and block size that encoded it",
      );
    },
  };
}
