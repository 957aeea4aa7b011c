// A compressor has:
//
//     size_t forms();                                              its tags, of which 0 is raw
//     Compressed compress(const uint8_t* line, uint8_t* payload);  64 bytes or more mean "store it raw"
//     size_t decompress(size_t tag, const uint8_t* payload, uint8_t* line);   for a known tag other than raw
//
// Both may touch kPayloadRoom bytes at `payload`, whatever the payload's length, so that they can use whole vectors.
#pragma once

#include "model/bits.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

inline constexpr size_t kPayloadRoom = 2 * kLineBytes;
inline constexpr size_t kRawTag = 0;
inline constexpr size_t kBadPayload = SIZE_MAX;

struct Compressed {
  size_t tag;
  size_t bytes;
};

inline constexpr Compressed kRaw = {kRawTag, kLineBytes};

template <class Compressor>
[[gnu::always_inline]] inline Compressed compressLine(const Compressor& compressor, const uint8_t* line,
                                                      uint8_t* payload) {
  const Compressed compressed = compressor.compress(line, payload);
  if (compressed.bytes < kLineBytes) return compressed;
  storeLine(payload, loadLine(line));
  return kRaw;
}

/// Gives the bytes of the payload, or kBadPayload.
template <class Compressor>
[[gnu::always_inline]] inline size_t decompressLine(const Compressor& compressor, size_t tag, const uint8_t* payload,
                                                    uint8_t* line) {
  if (tag >= compressor.forms()) return kBadPayload;
  if (tag == kRawTag) {
    storeLine(line, loadLine(payload));
    return kLineBytes;
  }
  const size_t bytes = compressor.decompress(tag, payload, line);
  return bytes < kLineBytes ? bytes : kBadPayload;
}

/// Turns a bit for each lane into a run of one-bit fields, most significant bit first, or back.
constexpr uint32_t reverseEachByte(uint32_t bits) {
  bits = (bits & 0x55555555) << 1 | ((bits >> 1) & 0x55555555);
  bits = (bits & 0x33333333) << 2 | ((bits >> 2) & 0x33333333);
  return (bits & 0x0f0f0f0f) << 4 | ((bits >> 4) & 0x0f0f0f0f);
}

}  // namespace bitwear::BITWEAR_ISA
