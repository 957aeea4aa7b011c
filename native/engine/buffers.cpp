#include "engine/buffers.h"

#include <cstring>

namespace bitwear {

BufferCodec::BufferCodec(const Kernels& kernels, const Plan& plan)
    : layout_(plan.layout()),
      codec_(kernels.createCodec(plan)),
      image_(layout_.paddedBytes()),
      notes_(layout_.lines()) {}

size_t BufferCodec::blocksIn(Bytes data, Bytes stored) const {
  const size_t blocks = data.size() / layout_.blockBytes;
  require(data.size() == blocks * layout_.blockBytes && stored.size() == blocks * layout_.storedBytes(),
          "buffer lengths");
  return blocks;
}

void BufferCodec::encode(Bytes data, std::optional<Bytes> stored, MutableBytes out) {
  const size_t storedBytes = layout_.storedBytes();
  require(!stored || stored->size() == out.size(), "buffer lengths");
  for (size_t block = 0, blocks = blocksIn(data, out); block < blocks; block++) {
    if (stored) {
      std::memcpy(image_.data(), stored->data() + block * storedBytes, storedBytes);
    } else {
      std::memset(image_.data(), 0, storedBytes);
    }
    codec_->encode(&data[block * layout_.blockBytes], image_.data(), notes_.data());
    std::memcpy(&out[block * storedBytes], image_.data(), storedBytes);
  }
}

size_t BufferCodec::decode(Bytes stored, MutableBytes out) {
  const size_t blocks = blocksIn(out, stored);
  for (size_t block = 0; block < blocks; block++) {
    std::memcpy(image_.data(), &stored[block * layout_.storedBytes()], layout_.storedBytes());
    if (!codec_->decode(image_.data(), &out[block * layout_.blockBytes])) return block;
  }
  return blocks;
}

}  // namespace bitwear
