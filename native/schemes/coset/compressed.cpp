#include "schemes/compress/compressors.h"
#include "schemes/compress/shortest.h"
#include "schemes/coset/words.h"
#include "schemes/families.h"
#include "schemes/line-by-line.h"

namespace bitwear::BITWEAR_ISA {
namespace {

class CompressedCosetCodec {
 public:
  explicit CompressedCosetCodec(const Plan& plan)
      : compressor_(ZeroDedup(plan, "zdFvcValues"), FrequentValueCompressor(plan, "fvcValues"), FrequentPatterns(plan),
                    BaseDeltaImmediate(plan), {}, {}, {}),
        cosets_{{plan, 8 * kForms[0].wordBytes, kLineBits}, {plan, 8 * kForms[1].wordBytes, kLineBits}} {
    require(cosets_[0].selectorBits() == 2, "selectorBits");
  }

  static size_t auxBits() { return 2; }

  uint64_t encode(const uint8_t* data, uint8_t* cells, uint64_t /*aux*/, LineNote& note) {
    const size_t bytes = compressor_.compress(data, packed_, kForms[1].payloadBytes + 1);
    if (bytes > kForms[1].payloadBytes) {
      note = {0, kLineBytes};
      storeLine(cells, loadLine(data));
      return kS2;
    }
    const uint32_t index = bytes <= kForms[0].payloadBytes ? 0 : 1;
    const Form& form = kForms[index];
    note = {1 + index, static_cast<uint32_t>(bytes)};
    const Line payload = loadLine(packed_) & lanesOfBits<uint8_t>(lowBits(bytes));
    cosets_[index].encode(payload, loadLine(cells), ceilDiv(bytes, form.wordBytes), cells, cells,
                          8 * form.payloadBytes);
    return form.flag;
  }

  bool decode(const uint8_t* cells, uint64_t aux, uint8_t* data) {
    storeLine(data, loadLine(cells));
    if (aux == kS2 || aux == kS4) return aux == kS2;
    const size_t index = aux == kForms[0].flag ? 0 : 1;
    const Form& form = kForms[index];
    return cosets_[index].decode(loadLine(cells), form.payloadBytes / form.wordBytes, cells, 8 * form.payloadBytes,
                                 packed_) &&
           compressor_.decompress(packed_, form.payloadBytes, data);
  }

 private:
  struct Form {
    uint64_t flag;
    size_t wordBytes, payloadBytes;
  };
  static constexpr Form kForms[2] = {{kS1, 2, 56}, {kS3, 4, 60}};

  using Compressor = ShortestOf<ZeroDedup, FrequentValueCompressor, FrequentPatterns, BaseDeltaImmediate,
                                BasePlusDelta<uint64_t>, BasePlusDelta<uint32_t>, BasePlusDelta<uint16_t>>;

  Compressor compressor_;
  CheapestCosets cosets_[2];
  uint8_t packed_[Compressor::kPackedRoom] = {};
};

}  // namespace

std::unique_ptr<BlockCodec> compressedCosetCodec(const Plan& plan) {
  return std::make_unique<LineByLine<CompressedCosetCodec>>(plan);
}

}  // namespace bitwear::BITWEAR_ISA
