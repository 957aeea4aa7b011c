#pragma once

#include "simd/dispatch.h"

namespace bitwear {

/// Runs a codec over buffers of blocks and of stored images, which lie back to back with no padding.
class BufferCodec {
 public:
  BufferCodec(const Kernels& kernels, const Plan& plan);

  /// Without `stored`, encodes onto zeros. `out` may be `stored`.
  void encode(Bytes data, std::optional<Bytes> stored, MutableBytes out);
  /// Stops at a block that no encoder could have made. Gives the number of blocks decoded.
  size_t decode(Bytes stored, MutableBytes out);

 private:
  [[nodiscard]] size_t blocksIn(Bytes data, Bytes stored) const;

  Layout layout_;
  std::unique_ptr<BlockCodec> codec_;
  std::vector<uint8_t> image_;
  std::vector<LineNote> notes_;
};

}  // namespace bitwear
