#pragma once

#include <cstdint>

namespace bitwear {

// Shards and fingerprints must match those of the TypeScript back end, and of other releases.
inline constexpr uint32_t kGolden = 0x9e3779b9;

constexpr uint32_t mix32(uint32_t value) {
  value = (value ^ (value >> 16)) * 0x85ebca6b;
  value = (value ^ (value >> 13)) * 0xc2b2ae35;
  return value ^ (value >> 16);
}

constexpr uint32_t hashAddress(uint64_t address) {
  return mix32(static_cast<uint32_t>(address) ^ mix32(static_cast<uint32_t>(address >> 32)));
}

/// Spreads addresses of any stride. The high half places a block in its table, and the low half picks its thread.
constexpr uint64_t scatter(uint64_t address) {
  uint64_t hash = address * 0x9e3779b97f4a7c15;
  hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93;
  return hash ^ (hash >> 32);
}

}  // namespace bitwear
