// All that a kernel needs. A kernel lives in namespace bitwear::BITWEAR_ISA and is compiled once for each
// instruction set. It must have no static initialiser: that would run on a CPU that lacks the instructions.
#pragma once

#if defined(BITWEAR_AVX512)
#include "simd/avx512.h"
#elif defined(BITWEAR_AVX2)
#include "simd/avx2.h"
#elif defined(BITWEAR_NEON)
#include "simd/neon.h"
#else
#include "simd/portable.h"
namespace bitwear::BITWEAR_ISA {
using namespace generic;
}
#endif

namespace bitwear::BITWEAR_ISA {

/// The set bits of a word, or of each 64-bit word of a line.
inline uint64_t popcount(uint64_t word) { return static_cast<uint64_t>(std::popcount(word)); }
inline Line popcount(const Line& line) { return popcountLanes<uint64_t>(line); }

inline uint64_t scale(uint64_t word, uint64_t factor) { return word * factor; }

inline size_t lowestBit(uint64_t word) { return static_cast<size_t>(std::countr_zero(word)); }

inline uint64_t sumOfWords(const Line& line) {
  uint64_t words[8];
  storeLine(words, line);
  uint64_t sum = 0;
  for (const uint64_t word : words) sum += word;
  return sum;
}

inline uint64_t orOfWords(const Line& line) {
  uint64_t words[8];
  storeLine(words, line);
  uint64_t bits = 0;
  for (const uint64_t word : words) bits |= word;
  return bits;
}

#if !defined(BITWEAR_AVX512)
/// Bit i tells whether the lines are equal in lane i. With mask registers this is one instruction.
template <class T>
inline uint64_t bitsOfEqual(const Line& a, const Line& b) {
  return bitsOfLanes<T>(equal<T>(a, b));
}
#endif

inline bool isZero(const Line& line) { return bitsOfEqual<uint32_t>(line, Line{}) == 0xffff; }

/// Copies a whole number of 64-bit words. For a line or two this beats a call of memcpy.
inline void copyWords(uint8_t* to, const uint8_t* from, size_t bytes) {
  size_t at = 0;
  for (; at + kLineBytes <= bytes; at += kLineBytes) storeLine(to + at, loadLine(from + at));
  for (; at < bytes; at += 8) std::memcpy(to + at, from + at, 8);
}

}  // namespace bitwear::BITWEAR_ISA
