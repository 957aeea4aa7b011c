#include "model/cells.h"
#include "schemes/compress/compressors.h"
#include "schemes/compress/shortest.h"
#include "schemes/expand/bch.h"
#include "schemes/families.h"
#include "schemes/line-by-line.h"

namespace bitwear::BITWEAR_ISA {
namespace {

class ExpandCodec {
 public:
  explicit ExpandCodec(const Plan& plan) : bch_(plan), bdi_(BaseDeltaImmediate(plan)), fpc_(plan) {
    const std::vector<uint64_t> pairs = plan.integers("pairs", 0, 15);
    require(pairs.size() == 8, "pairs");
    for (size_t bits = 0; bits < expanded_.size(); bits++) {
      for (size_t i = 0; i < 4; i++) expanded_[bits] |= static_cast<uint16_t>(pairs[(bits >> (3 * i)) & 7] << (4 * i));
    }
    groupOf_.fill(kNoGroup);
    for (uint8_t group = 0; group < 8; group++) groupOf_[pairs[group]] = group;
  }

  static size_t auxBits() { return 2; }

  uint64_t encode(const uint8_t* data, uint8_t* cells, uint64_t /*aux*/, LineNote& note) {
    const size_t bdiBytes = bdi_.compress(data, message_, kMessageBytes + 1);
    const Compressed fpc = FrequentPatterns::compress(data, message_, bdiBytes);
    const size_t bytes = std::min(fpc.bytes, bdiBytes);
    if (bytes > kMessageBytes) {
      note = {0, kLineBytes};
      storeLine(cells, loadLine(data));
      return kS2;
    }
    note = {static_cast<uint32_t>(1 + fpc.tag), static_cast<uint32_t>(bytes)};
    storeLine(message_ + bytes, Line{});
    message_[kMessageBytes] = static_cast<uint8_t>(fpc.tag);
    for (size_t word = 0; word < 8; word++) {
      const auto bits = load<uint64_t>(message_ + 6 * word);
      uint64_t pairs = 0;
      for (size_t i = 0; i < 4; i++) pairs |= uint64_t{expanded_[(bits >> (12 * i)) & 0xfff]} << (16 * i);
      store(cells + 8 * word, pairs);
    }
    bch_.addParity(cells);
    return kS1;
  }

  bool decode(const uint8_t* cells, uint64_t aux, uint8_t* data) {
    storeLine(data, loadLine(cells));
    if (aux != kS1) return aux == kS2;
    if (!bch_.correct(data)) return false;
    for (size_t i = 0; i < Bch::kMessageBits / 4; i++) {
      const uint8_t group = groupOf_[readField(data, 4 * i, 4)];
      if (group == kNoGroup) return false;
      writeField(message_, 3 * i, 3, group);
    }
    if ((message_[kMessageBytes] & 1) == 0) return bdi_.decompress(message_, kMessageBytes, data);
    return decompressLine(fpc_, 1, message_, data) <= kMessageBytes;
  }

 private:
  static constexpr size_t kMessageBytes = 46;
  static constexpr uint8_t kNoGroup = 0xff;

  Bch bch_;
  /// Four groups at once: 12 bits to 16.
  std::array<uint16_t, 4096> expanded_{};
  std::array<uint8_t, 16> groupOf_{};
  uint8_t message_[ShortestOf<>::kPackedRoom] = {};
  ShortestOf<BaseDeltaImmediate> bdi_;
  FrequentPatterns fpc_;
};

}  // namespace

std::unique_ptr<BlockCodec> expandCodec(const Plan& plan) { return std::make_unique<LineByLine<ExpandCodec>>(plan); }

}  // namespace bitwear::BITWEAR_ISA
