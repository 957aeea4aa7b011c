#pragma once

#include "model/bits.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// The bytes from `first` to `first + count - 1`. The offset moves that range to the bottom of the signed bytes.
inline Line bytesInRange(const Line& text, uint8_t first, uint8_t count) {
  return less<int8_t>(add<uint8_t>(text, splat(static_cast<uint8_t>(0x80 - first))),
                      splat(static_cast<uint8_t>(0x80 + count)));
}

inline Line decimalDigits(const Line& text) { return bytesInRange(text, '0', 10); }
inline Line hexLetters(const Line& text) { return bytesInRange(text | splat<uint8_t>(0x20), 'a', 6); }

/// 128 characters decoded into 64 bytes, and for each half of them which were hex digits.
struct HexLine {
  Line bytes;
  Line isValid[2];

  explicit HexLine(const uint8_t* text) {
    Line nibbles[2];
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++) {
      const Line chars = loadLine(text + half * kLineBytes);
      const Line isLetter = hexLetters(chars);
      isValid[half] = isLetter | decimalDigits(chars);
      nibbles[half] = add<uint8_t>(chars, isLetter & splat<uint8_t>(9)) & splat<uint8_t>(0x0f);
    }
    bytes = joinNibbles(nibbles[0], nibbles[1]);
  }
};

/// Decodes 128 hex digits into 64 bytes.
[[gnu::always_inline]] inline bool decodeHexLine(const uint8_t* text, uint8_t* bytes) {
  const HexLine line(text);
  storeLine(bytes, line.bytes);
  return bitsOfLanes<uint8_t>(line.isValid[0] & line.isValid[1]) == UINT64_MAX;
}

/// Decodes an even number of hex digits. It reads and writes up to a line beyond them.
inline bool decodeHex(Bytes digits, uint8_t* bytes) {
  for (size_t at = 0; at < digits.size(); at += 2 * kLineBytes) {
    const HexLine line(&digits[at]);
    const size_t count = digits.size() - at;
    storeLine(bytes + at / 2, line.bytes);
    if ((~bitsOfLanes<uint8_t>(line.isValid[0]) & lowBits(count)) != 0) return false;
    if (count > kLineBytes && (~bitsOfLanes<uint8_t>(line.isValid[1]) & lowBits(count - kLineBytes)) != 0) return false;
  }
  return true;
}

/// The number in 1 to 16 characters that are known to be hex digits. It reads 16.
inline uint64_t hexNumber(const uint8_t* text, size_t digits) {
  using Pairs = VectorOf<uint16_t, 16>::Type;
  const auto chars = load<Pairs>(text);
  // Bit 6 marks a letter, whose low nibble is 9 short of its value.
  const Pairs nibbles = ((chars & 0x0f0f) + ((chars >> 6) & 0x0101) * 9) & 0x0f0f;
  const auto bytes = __builtin_convertvector(nibbles << 4 | nibbles >> 8, VectorOf<uint8_t, 8>::Type);
  return __builtin_bswap64((uint64_t)bytes) >> (64 - 4 * digits);
}

}  // namespace bitwear::BITWEAR_ISA
