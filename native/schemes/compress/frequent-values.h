#pragma once

#include <array>

#include "schemes/compress/payload.h"
#include "schemes/plan.h"

namespace bitwear::BITWEAR_ISA {

/// Some of the 16-bit words of a line as a 3-bit code for each, then the words that have no code.
class FrequentValues {
 public:
  struct Coded {
    Line codes;
    uint32_t others;
    size_t bytes;
  };

  FrequentValues() = default;
  explicit FrequentValues(const std::vector<uint64_t>& values) {
    require(values.size() == kOther, "values");
    uint16_t table[32] = {};
    for (uint16_t code = 0; code < kOther; code++) {
      values_[code] = splat(static_cast<uint16_t>(values[code]));
      codes_[code] = splat(code);
      for (size_t at = code; at < 32; at += 8) table[at] = static_cast<uint16_t>(values[code]);
    }
    valueOfCode_ = loadLine(table);
  }

  /// Takes the words that `selected` names. Two chains of comparisons run side by side; 7 is neutral to their AND.
  [[nodiscard]] Coded code(const Line& words, uint32_t selected) const {
    Line chains[2] = {splat(kOther), splat(kOther)};
#pragma GCC unroll 7
    for (size_t code = 0; code < kOther; code++)
      chains[code % 2] = whereEqual<uint16_t>(words, values_[code], codes_[code], chains[code % 2]);
    const Line codes = chains[0] & chains[1];
    const auto others = static_cast<uint32_t>(bitsOfEqual<uint16_t>(codes, splat(kOther))) & selected;
    return {codes, others, codeBytes(popcount(selected)) + 2 * popcount(others)};
  }

  static void write(const Line& words, uint32_t selected, const Coded& coded, uint8_t* payload) {
    const Line codes = selected == UINT32_MAX ? coded.codes : compress16(coded.codes, selected);
    // Each 64-bit word joins its four codes into 12 bits, the first on top.
    const Line pairs = ((codes << 3) | (codes >> 16)) & 0x0000003f0000003f;
    uint64_t q[8];
    storeLine(q, ((pairs << 6) | (pairs >> 32)) & 0xfff);
    store(payload, __builtin_bswap64(q[0] << 52 | q[1] << 40 | q[2] << 28 | q[3] << 16));
    store(payload + 6, __builtin_bswap64(q[4] << 52 | q[5] << 40 | q[6] << 28 | q[7] << 16));
    storeLine(payload + codeBytes(popcount(selected)), compress16(words, coded.others));
  }

  /// Gives the bytes read. Words from `count` on come out as anything.
  size_t read(const uint8_t* payload, size_t count, Line& words) const {
    static constexpr uint64_t kShifts[8] = {52, 40, 28, 16, 52, 40, 28, 16};
    const uint64_t first = __builtin_bswap64(load<uint64_t>(payload));
    const uint64_t second = __builtin_bswap64(load<uint64_t>(payload + 6));
    const Line quads = (blend(lanesOfBits<uint64_t>(0x0f), splat(first), splat(second)) >> loadLine(kShifts)) & 0xfff;
    const Line pairs = ((quads >> 6) | (quads << 32)) & 0x0000003f0000003f;
    const Line codes = ((pairs >> 3) | (pairs << 16)) & 0x0007000700070007;
    const auto others = static_cast<uint32_t>(bitsOfEqual<uint16_t>(codes, splat(kOther)));
    words = expand16(loadLine(payload + codeBytes(count)), others) | lookUp16(valueOfCode_, codes);
    // The next line cannot be found until this is known, and scalar instructions know it three times sooner.
    const auto othersIn = [](uint64_t run, uint64_t topBits) { return popcount(run & run << 1 & run << 2 & topBits); };
    return codeBytes(count) + 2 * (othersIn(first, kTopBits[count][0]) + othersIn(second, kTopBits[count][1]));
  }

 private:
  static constexpr uint16_t kOther = 7;

  static size_t codeBytes(size_t count) { return ceilDiv(3 * count, 8); }

  /// For so many codes, the top bit of each within the two runs of 16.
  static constexpr auto kTopBits = [] {
    std::array<std::array<uint64_t, 2>, 33> bits{};
    for (size_t count = 0; count < 32; count++) {
      bits[count + 1] = bits[count];
      bits[count + 1][count / 16] |= uint64_t{1} << (63 - 3 * (count % 16));
    }
    return bits;
  }();

  std::array<Line, kOther> values_{}, codes_{};
  Line valueOfCode_{};
};

class FrequentValueCompressor {
 public:
  explicit FrequentValueCompressor(const Plan& plan, const char* field = "values")
      : frequent_(plan.integers(field, 0, 0xffff)) {}

  static size_t forms() { return 2; }

  Compressed compress(const uint8_t* line, uint8_t* payload, size_t limit) const {
    const FrequentValues::Coded coded = frequent_.code(loadLine(line), UINT32_MAX);
    if (coded.bytes >= limit) return kRaw;
    FrequentValues::write(loadLine(line), UINT32_MAX, coded, payload);
    return {1, coded.bytes};
  }

  size_t decompress(size_t /*tag*/, const uint8_t* payload, uint8_t* line) const {
    Line words;
    const size_t bytes = frequent_.read(payload, kWords, words);
    storeLine(line, words);
    return bytes;
  }

 private:
  static constexpr size_t kWords = 32;

  FrequentValues frequent_;
};

}  // namespace bitwear::BITWEAR_ISA
