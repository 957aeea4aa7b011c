#include "schemes/compress/compressors.h"
#include "schemes/families.h"
#include "schemes/line-by-line.h"

namespace bitwear::BITWEAR_ISA {
namespace {

template <class Compressor>
class CompressLineCodec {
 public:
  explicit CompressLineCodec(const Plan& plan)
      : compressor_(plan),
        tagBits_(lowestBit(std::bit_ceil(compressor_.forms()))),
        rotates_(!plan.is("rotate", "off")),
        wraps_(plan.is("rotate", "wrap")) {}

  [[nodiscard]] size_t auxBits() const { return tagBits_ + (rotates_ ? 2 : 0); }

  uint64_t encode(const uint8_t* data, uint8_t* cells, uint64_t aux, LineNote& note) {
    uint8_t* payload = scratch_ + kLineBytes;
    const auto [tag, bytes] = compressor_.compress(data, payload, kLineBytes);
    if (tag == kRawTag) {
      note = {kRawTag, kLineBytes};
      storeLine(cells, loadLine(data));
      return kRawTag;
    }
    note = {static_cast<uint32_t>(tag), static_cast<uint32_t>(bytes)};
    size_t slot = rotates_ ? (gray(aux >> tagBits_) + 1) % 4 : 0;
    if (!wraps_) slot = std::min(slot, (kLineBytes - bytes) / kSlotBytes);
    const size_t start = slot * kSlotBytes;
    // Loading from before the payload shifts it to its slot.
    Line line = blend(lanesOfBits<uint8_t>(lowBits(bytes) << start), loadLine(payload - start), loadLine(cells));
    if (start + bytes > kLineBytes) {
      line = blend(lanesOfBits<uint8_t>(lowBits(start + bytes - kLineBytes)), loadLine(payload + kLineBytes - start),
                   line);
    }
    storeLine(cells, line);
    return tag | gray(slot) << tagBits_;
  }

  bool decode(const uint8_t* cells, uint64_t aux, uint8_t* data) {
    const size_t tag = aux & lowBits(tagBits_);
    const size_t start = gray(aux >> tagBits_) * kSlotBytes;
    storeLine(scratch_, loadLine(cells));
    storeLine(scratch_ + kLineBytes, loadLine(cells));
    const size_t bytes = decompressLine(compressor_, tag, scratch_ + start, data);
    return bytes != kBadPayload && (start + bytes <= kLineBytes || (wraps_ && tag != kRawTag));
  }

 private:
  static constexpr size_t kSlotBytes = 16;

  static size_t gray(size_t slot) { return slot ^ (slot >> 1); }

  alignas(kLineBytes) uint8_t scratch_[kLineBytes + kPayloadRoom] = {};
  Compressor compressor_;
  size_t tagBits_;
  bool rotates_, wraps_;
};

template <class Compressor>
using CompressCodec = LineByLine<CompressLineCodec<Compressor>>;

}  // namespace

std::unique_ptr<BlockCodec> compressCodec(const Plan& plan) { return withCompressor<BlockCodec, CompressCodec>(plan); }

}  // namespace bitwear::BITWEAR_ISA
