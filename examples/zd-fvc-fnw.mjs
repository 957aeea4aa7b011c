// A scheme of your own: Flip-N-Write on the bytes that a ZD-FVC payload covers.
//
//     bitwear eval --sample --plugin examples/zd-fvc-fnw.mjs
//
// Image: | 64 data cells | 16 flags, one for each 32-bit word | ZD-FVC's tag and slot: 4 bits |
import { createCodec, createCompressor, defineScheme } from "bitwear";

const zdFvc = createCodec("zd-fvc");
const fnw = createCodec("fnw:width=32");

/** Undoes the inversions, which leaves ZD-FVC's own image. @param {Uint8Array} stored @returns {Uint8Array} */
function innerImage(stored) {
  return Uint8Array.of(...fnw.decode(stored.subarray(0, 66)), stored[66]);
}

export default defineScheme({
  name: "zd-fvc-fnw",
  auxBits: fnw.auxBits + zdFvc.auxBits,
  rotates: true,
  encode(data, stored) {
    // Words outside the payload come back unchanged, so Flip-N-Write leaves their cells alone.
    const inner = zdFvc.encode(data, innerImage(stored));
    stored.set(fnw.encode(inner.subarray(0, 64), stored.subarray(0, 66)));
    stored[66] = inner[64];
    return stored;
  },
  decode: (stored) => zdFvc.decode(innerImage(stored)),
  payloadBytes: createCompressor("zd-fvc").payloadBytes,
});
