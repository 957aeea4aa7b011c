// A scheme of your own: Flip-N-Write on the bytes that a ZD-FVC payload covers.
//
//     bitwear eval --sample --plugin examples/zd-fvc-fnw.mjs
//
// Image: | data cells | a flag for each 32-bit word | ZD-FVC's tag and slot for each line |
import { createCodec, createCompressor, defineScheme } from "bitwear";

/** @type {Record<number, import("bitwear").Codec[]>} */
const codecs = {};

/** @param {{ blockBytes: number }} context @returns {import("bitwear").Codec[]} */
function codecsFor({ blockBytes }) {
  codecs[blockBytes] ??= ["zd-fvc", "fnw:width=32"].map((scheme) => createCodec(scheme, { blockBytes }));
  return codecs[blockBytes];
}

/**
 * Undoes the inversions, which leaves ZD-FVC's own image.
 * @param {Uint8Array} stored @param {{ blockBytes: number }} context @returns {Uint8Array}
 */
function innerImage(stored, context) {
  const [, fnw] = codecsFor(context);
  return Buffer.concat([fnw.decode(stored.subarray(0, fnw.storedBytes)), stored.subarray(fnw.storedBytes)]);
}

export default defineScheme({
  name: "zd-fvc-fnw",
  auxBits: (context) => codecsFor(context).reduce((bits, codec) => bits + codec.auxBits, 0),
  rotates: true,
  encode(data, stored, context) {
    const [zdFvc, fnw] = codecsFor(context);
    // Words outside the payload come back unchanged, so Flip-N-Write leaves their cells alone.
    const inner = zdFvc.encode(data, innerImage(stored, context));
    const outer = fnw.encode(inner.subarray(0, data.length), stored.subarray(0, fnw.storedBytes));
    return Buffer.concat([outer, inner.subarray(data.length)]);
  },
  decode: (stored, context) => codecsFor(context)[0].decode(innerImage(stored, context)),
  payloadBytes: createCompressor("zd-fvc").payloadBytes,
});
