#pragma once

#include <array>

#include "schemes/compress/payload.h"
#include "schemes/plan.h"

namespace bitwear::BITWEAR_ISA {

/// The first `count` 16-bit words of a line as a 3-bit code for each, then the words that have no code.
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
    for (size_t code = 0; code < kOther; code++) values_[code] = splat(static_cast<uint16_t>(values[code]));
  }

  [[nodiscard]] Coded code(const Line& words, size_t count) const {
    Line codes = splat(kOther);
#pragma GCC unroll 7
    for (uint16_t code = 0; code < kOther; code++)
      codes = blend(equal<uint16_t>(words, values_[code]), splat(code), codes);
    codes = codes & lanesOfBits<uint16_t>(lowBits(count));
    return measure(codes, count);
  }

  static void write(const Line& words, size_t count, const Coded& coded, uint8_t* payload) {
    // Each 64-bit word joins its four codes into 12 bits, the first on top.
    const Line pairs = ((coded.codes << 3) | (coded.codes >> 16)) & 0x0000003f0000003f;
    uint64_t q[8];
    storeLine(q, ((pairs << 6) | (pairs >> 32)) & 0xfff);
    store(payload, __builtin_bswap64(q[0] << 52 | q[1] << 40 | q[2] << 28 | q[3] << 16));
    store(payload + 6, __builtin_bswap64(q[4] << 52 | q[5] << 40 | q[6] << 28 | q[7] << 16));
    storeLine(payload + codeBytes(count), compress16(words, coded.others));
  }

  /// Gives the bytes read.
  size_t read(const uint8_t* payload, size_t count, Line& words) const {
    static constexpr uint64_t kShifts[8] = {52, 40, 28, 16, 52, 40, 28, 16};
    const Line halves = blend(lanesOfBits<uint64_t>(0x0f), splat(__builtin_bswap64(load<uint64_t>(payload))),
                              splat(__builtin_bswap64(load<uint64_t>(payload + 6))));
    const Line quads = (halves >> loadLine(kShifts)) & 0xfff;
    const Line pairs = ((quads >> 6) | (quads << 32)) & 0x0000003f0000003f;
    const Line codes = ((pairs >> 3) | (pairs << 16)) & 0x0007000700070007 & lanesOfBits<uint16_t>(lowBits(count));
    const Coded coded = measure(codes, count);
    words = expand16(loadLine(payload + codeBytes(count)), coded.others);
#pragma GCC unroll 7
    for (uint16_t code = 0; code < kOther; code++)
      words = words | (equal<uint16_t>(codes, splat(code)) & values_[code]);
    return coded.bytes;
  }

 private:
  static constexpr uint16_t kOther = 7;

  static size_t codeBytes(size_t count) { return ceilDiv(3 * count, 8); }

  static Coded measure(const Line& codes, size_t count) {
    const uint64_t others = bitsOfLanes<uint16_t>(equal<uint16_t>(codes, splat(kOther)));
    return {codes, static_cast<uint32_t>(others), codeBytes(count) + 2 * popcount(others)};
  }

  std::array<Line, kOther> values_{};
};

class FrequentValueCompressor {
 public:
  explicit FrequentValueCompressor(const Plan& plan, const char* field = "values")
      : frequent_(plan.integers(field, 0, 0xffff)) {}

  static size_t forms() { return 2; }

  Compressed compress(const uint8_t* line, uint8_t* payload, size_t limit) const {
    const FrequentValues::Coded coded = frequent_.code(loadLine(line), kWords);
    if (coded.bytes >= limit) return kRaw;
    FrequentValues::write(loadLine(line), kWords, coded, payload);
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
