#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace bitwear {

template <class T>
inline T load(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
inline void store(uint8_t* bytes, T value) {
  std::memcpy(bytes, &value, sizeof value);
}

inline uint64_t wordAt(const uint8_t* words, size_t index) { return load<uint64_t>(words + 8 * index); }

/// Sets the bits under `mask` of one word.
inline void mergeWord(uint8_t* words, size_t index, uint64_t mask, uint64_t value) {
  store(words + 8 * index, (wordAt(words, index) & ~mask) | (value & mask));
}

/// A word with its low `count` bits set, for 0 to 64.
constexpr uint64_t lowBits(size_t count) { return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1; }

/// All ones or all zeros.
constexpr uint64_t fill(bool isSet) { return isSet ? ~uint64_t{0} : 0; }

/// The bits of word number `word` that lie in the bit range [begin, end), which must reach it.
constexpr uint64_t rangeMask(size_t word, size_t begin, size_t end) {
  return lowBits(end - 64 * word) & ~lowBits(std::max(begin, 64 * word) - 64 * word);
}

/// Reads up to 64 bits, low bit first. It touches only the 64-bit words that hold them.
inline uint64_t readField(const uint8_t* words, size_t offset, size_t count) {
  const size_t shift = offset % 64;
  uint64_t value = wordAt(words, offset / 64) >> shift;
  if (shift != 0 && shift + count > 64) value |= wordAt(words, offset / 64 + 1) << (64 - shift);
  return value & lowBits(count);
}

inline void writeField(uint8_t* words, size_t offset, size_t count, uint64_t value) {
  const size_t shift = offset % 64;
  mergeWord(words, offset / 64, lowBits(count) << shift, value << shift);
  if (shift != 0 && shift + count > 64)
    mergeWord(words, offset / 64 + 1, lowBits(count) >> (64 - shift), value >> (64 - shift));
}

}  // namespace bitwear
