#pragma once

#include <array>
#include <unordered_map>

#include "model/bits.h"
#include "schemes/plan.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// The code of lib/schemes/expand/bch.ts, given by the syndrome of an error in each bit.
class Bch {
 public:
  static constexpr size_t kParityBits = 20, kMessageBits = kLineBits - kParityBits;

  explicit Bch(const Plan& plan) : syndromes_(plan.integers("syndromes", 1, lowBits(kParityBits))) {
    require(syndromes_.size() == kLineBits, "syndromes");
    for (size_t check = 0; check < kParityBits; check++) {
      uint8_t covered[kLineBytes] = {};
      for (size_t bit = 0; bit < kLineBits; bit++) writeField(covered, bit, 1, syndromes_[bit] >> check);
      checks_[check] = loadLine(covered);
    }
    for (size_t bit = 0; bit < kLineBits; bit++) bitWithSyndrome_[syndromes_[bit]] = bit;
  }

  void addParity(uint8_t* line) const {
    writeField(line, kMessageBits, kParityBits, 0);
    writeField(line, kMessageBits, kParityBits, syndromeOf(loadLine(line)));
  }

  bool correct(uint8_t* line) const {
    const auto flip = [line](size_t bit) { writeField(line, bit, 1, ~readField(line, bit, 1)); };
    const auto flipBitWith = [&](uint64_t syndrome) {
      const auto found = bitWithSyndrome_.find(syndrome);
      if (found != bitWithSyndrome_.end()) flip(found->second);
      return found != bitWithSyndrome_.end();
    };
    const uint64_t syndrome = syndromeOf(loadLine(line));
    if (syndrome == 0 || flipBitWith(syndrome)) return true;
    for (size_t first = 0; first < kLineBits; first++) {
      if (!flipBitWith(syndrome ^ syndromes_[first])) continue;
      flip(first);
      return true;
    }
    return false;
  }

 private:
  /// Each word of the line gives its own share of every check, and the shares add up by XOR.
  [[nodiscard]] uint64_t syndromeOf(const Line& line) const {
    Line shares{};
#pragma GCC unroll 20
    for (size_t check = 0; check < kParityBits; check++)
      shares = shares | (popcount(line & checks_[check]) & 1) << check;
    uint64_t words[8];
    storeLine(words, shares);
    uint64_t syndrome = 0;
    for (const uint64_t word : words) syndrome ^= word;
    return syndrome;
  }

  std::array<Line, kParityBits> checks_{};
  std::vector<uint64_t> syndromes_;
  std::unordered_map<uint64_t, size_t> bitWithSyndrome_;
};

}  // namespace bitwear::BITWEAR_ISA
