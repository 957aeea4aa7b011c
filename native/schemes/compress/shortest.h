#pragma once

#include <tuple>

#include "schemes/compress/payload.h"

namespace bitwear::BITWEAR_ISA {

/// The shortest payload of several compressors, after a byte that numbers it. `packed` has kPackedRoom bytes.
template <class... Compressors>
class ShortestOf {
 public:
  static constexpr size_t kPackedRoom = 1 + kPayloadRoom;

  explicit ShortestOf(Compressors... compressors) : compressors_(std::move(compressors)...) {}

  /// Gives the bytes used, or `limit` when no compressor needs fewer.
  size_t compress(const uint8_t* line, uint8_t* packed, size_t limit) const {
    size_t firstNumber = 0;
    const auto offer = [&](const auto& compressor) {
      const auto [tag, bytes] = compressor.compress(line, packed + 1, limit - 1);
      if (tag != kRawTag) {
        packed[0] = static_cast<uint8_t>(firstNumber + tag - 1);
        limit = 1 + bytes;
      }
      firstNumber += compressor.forms() - 1;
      return limit > 1;
    };
    std::apply([&](const auto&... compressors) { (offer(compressors) && ...); }, compressors_);
    return limit;
  }

  /// The payload and its number must lie within `maxBytes`.
  bool decompress(const uint8_t* packed, size_t maxBytes, uint8_t* line) const {
    size_t tag = size_t{1} + packed[0];
    size_t bytes = kBadPayload;
    const auto offer = [&](const auto& compressor) {
      if (tag < compressor.forms()) {
        bytes = decompressLine(compressor, tag, packed + 1, line);
        return false;
      }
      tag -= compressor.forms() - 1;
      return true;
    };
    std::apply([&](const auto&... compressors) { (offer(compressors) && ...); }, compressors_);
    return bytes < maxBytes;
  }

 private:
  std::tuple<Compressors...> compressors_;
};

}  // namespace bitwear::BITWEAR_ISA
