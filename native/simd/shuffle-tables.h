// compress16 and expand16 for instruction sets with a byte shuffle: eight lanes at a time, by a table of shuffles.
// A shuffle index of 0xff gives a zero byte.
#pragma once

#include <array>

#include "simd/line.h"

namespace bitwear::BITWEAR_ISA {

using ShuffleTable = std::array<std::array<uint8_t, 16>, 256>;

constexpr ShuffleTable makeShuffles(bool compresses) {
  ShuffleTable table{};
  for (size_t bits = 0; bits < 256; bits++) {
    table[bits].fill(0xff);
    for (size_t lane = 0, front = 0; lane < 8; lane++) {
      if ((bits >> lane & 1) == 0) continue;
      for (size_t byte = 0; byte < 2; byte++) {
        table[bits][2 * (compresses ? front : lane) + byte] =
            static_cast<uint8_t>(2 * (compresses ? lane : front) + byte);
      }
      front++;
    }
  }
  return table;
}

inline constexpr ShuffleTable kCompressShuffles = makeShuffles(true);
inline constexpr ShuffleTable kExpandShuffles = makeShuffles(false);

/// Shuffles 16 bytes. The header of the instruction set defines it.
inline void shuffle16(const uint8_t* from, const uint8_t* indices, uint8_t* to);

inline Line compress16(const Line& line, uint32_t bits) {
  uint8_t lanes[kLineBytes];
  uint8_t front[kLineBytes] = {};
  storeLine(lanes, line);
  for (size_t i = 0, at = 0; i < 4; i++, bits >>= 8) {
    shuffle16(lanes + 16 * i, kCompressShuffles[bits & 0xff].data(), front + at);
    at += 2 * static_cast<size_t>(std::popcount(bits & 0xff));
  }
  return loadLine(front);
}

inline Line expand16(const Line& line, uint32_t bits) {
  uint8_t front[kLineBytes];
  uint8_t lanes[kLineBytes];
  storeLine(front, line);
  for (size_t i = 0, at = 0; i < 4; i++, bits >>= 8) {
    shuffle16(front + at, kExpandShuffles[bits & 0xff].data(), lanes + 16 * i);
    at += 2 * static_cast<size_t>(std::popcount(bits & 0xff));
  }
  return loadLine(lanes);
}

}  // namespace bitwear::BITWEAR_ISA
