#include <numeric>

#include "schemes/choice.h"
#include "schemes/families.h"

namespace bitwear::BITWEAR_ISA {
namespace {

/// Parts of any sizes, under any costs, one at a time.
class InvertCodec : public BlockCodec {
 public:
  explicit InvertCodec(const Plan& plan)
      : layout_(plan.layout()),
        costs_(costsOf(plan)),
        partBits_(plan.integers("partBits", 1, 8 * layout_.blockBytes)),
        partsEnd_(std::accumulate(partBits_.begin(), partBits_.end(), uint64_t{0})) {
    require(partBits_.size() == layout_.auxBits && partsEnd_ <= 8 * layout_.blockBytes, "partBits");
  }

  void encode(const uint8_t* data, uint8_t* image, LineNote* /*notes*/) override {
    uint8_t* aux = image + layout_.blockBytes;
    const bool flagsShareCells = costs_.bitsPerCell == 2 && partBits_.size() > 1;
    for (size_t part = 0, begin = 0; part < partBits_.size(); begin += partBits_[part++]) {
      const size_t end = begin + partBits_[part];
      uint64_t plain = fieldCost(aux, part, 1, 0, layout_.auxBits, costs_);
      uint64_t inverted = fieldCost(aux, part, 1, 1, layout_.auxBits, costs_);
      for (size_t word = begin / 64; 64 * word < end; word++) {
        plain += costs_.of(wordAt(image, word), wordAt(data, word), rangeMask(word, begin, end));
        inverted += costs_.of(wordAt(image, word), ~wordAt(data, word), rangeMask(word, begin, end));
      }
      const bool flag = plain == inverted && flagsShareCells ? readField(aux, part, 1) != 0 : inverted < plain;
      copyBits(data, image, begin, end, fill(flag));
      writeField(aux, part, 1, fill(flag));
    }
    copyBits(data, image, partsEnd_, 8 * layout_.blockBytes);
  }

  bool decode(const uint8_t* image, uint8_t* data) override {
    for (size_t part = 0, begin = 0; part < partBits_.size(); begin += partBits_[part++]) {
      copyBits(image, data, begin, begin + partBits_[part], fill(readField(image + layout_.blockBytes, part, 1) != 0));
    }
    copyBits(image, data, partsEnd_, 8 * layout_.blockBytes);
    return true;
  }

  /// The bits of every part, when a block is whole lines of equal parts chosen by flips. Otherwise 0.
  [[nodiscard]] size_t laneBits() const {
    const bool byFlips = costs_.bitsPerCell == 1 && costs_.valueCosts[0] == costs_.valueCosts[1];
    const bool isUniform = std::ranges::all_of(partBits_, [&](uint64_t bits) { return bits == partBits_[0]; });
    return byFlips && isUniform && layout_.blockBytes >= kLineBytes && partsEnd_ == 8 * layout_.blockBytes
               ? partBits_[0]
               : 0;
  }

 protected:
  [[nodiscard]] size_t blockBytes() const { return layout_.blockBytes; }

 private:
  Layout layout_;
  CellCosts costs_;
  std::vector<uint64_t> partBits_;
  size_t partsEnd_;
};

/// Parts that are vector lanes. Plain flips d + flag bits and inverted the rest of the w + 1, so with w even,
/// inverted wins exactly when d + flag > w / 2.
template <class Element>
class LaneInvertCodec final : public InvertCodec {
 public:
  using InvertCodec::InvertCodec;

  void encode(const uint8_t* data, uint8_t* image, LineNote* /*notes*/) override {
    constexpr size_t kFlags = kLineBytes / sizeof(Element);
    const size_t bytes = blockBytes();
    for (size_t at = 0; at < bytes; at += kLineBytes) {
      const Line line = loadLine(data + at);
      const Line wasInverted = lanesOfBits<Element>(readField(image + bytes, at / sizeof(Element), kFlags));
      const Line plainFlips = subtract<Element>(popcountLanes<Element>(line ^ loadLine(image + at)), wasInverted);
      const Line inverts = less<std::make_signed_t<Element>>(splat<Element>(4 * sizeof(Element)), plainFlips);
      storeLine(image + at, line ^ inverts);
      writeField(image + bytes, at / sizeof(Element), kFlags, bitsOfLanes<Element>(inverts));
    }
  }
};

}  // namespace

std::unique_ptr<BlockCodec> invertCodec(const Plan& plan) {
  auto codec = std::make_unique<InvertCodec>(plan);
  switch (codec->laneBits()) {
    case 8: return std::make_unique<LaneInvertCodec<uint8_t>>(plan);
    case 16: return std::make_unique<LaneInvertCodec<uint16_t>>(plan);
    case 32: return std::make_unique<LaneInvertCodec<uint32_t>>(plan);
    case 64: return std::make_unique<LaneInvertCodec<uint64_t>>(plan);
    default: return codec;
  }
}

}  // namespace bitwear::BITWEAR_ISA
