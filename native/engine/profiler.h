#pragma once

#include "model/bits.h"
#include "model/counts.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// Counts what a written line looks like.
inline void profileLine(const uint8_t* bytes, ProfileCounts& counts) {
  for (size_t at = 0; at < kLineBytes; at += 2) counts.values[load<uint16_t>(bytes + at)]++;

  // A word XOR its double has its top set bit where the word's sign ends.
  const Line line = loadLine(bytes);
  const auto equalTopBits = static_cast<size_t>(std::countl_zero(orOfWords(line ^ (line << 1)))) + 1;
  for (size_t i = 0; i < counts.wordLevel.size(); i++)
    counts.wordLevel[i] += uint64_t{equalTopBits >= kFewestTopBits + i};

  // A block's first byte speaks for it. Each round ORs neighbours together, which doubles their size.
  static constexpr uint64_t kFirstBytes[] = {
      UINT64_MAX, 0x5555555555555555, 0x1111111111111111, 0x0101010101010101, 0x0001000100010001, 0x0000000100000001,
      1};
  uint64_t isNonZero = ~bitsOfEqual<uint8_t>(line, Line{});
  for (size_t round = 0; round < std::size(kFirstBytes); round++) {
    const uint64_t blocks = kLineBytes >> round;
    const uint64_t nonZero = popcount(isNonZero & kFirstBytes[round]);
    counts.zeroBlocks[round] += blocks - nonZero;
    if (round < counts.dedupBytes.size() && nonZero > 0)
      counts.dedupBytes[round] += std::min<uint64_t>(blocks / 8 + (nonZero << round), kLineBytes);
    if (blocks > 1) isNonZero |= isNonZero >> (size_t{1} << round);
  }
}

}  // namespace bitwear::BITWEAR_ISA
