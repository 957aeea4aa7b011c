// What a replay counts. lib/model/counts.ts says what each entry means.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace bitwear {

/// Entries 0 to 3 count cells by the value written to them, and the last counts flipped bits.
using CellCounts = std::array<uint64_t, 5>;
inline constexpr size_t kFlips = 4;
inline constexpr size_t kMaxForms = 16;

struct SchemeCounts {
  CellCounts data{}, aux{}, selectors{};
  std::vector<uint64_t> forms, writesBySize, readsBySize, codedReads, writesByValues, exposed, writesByCell, hottest;
};

inline constexpr size_t kFewestTopBits = 4;

struct ProfileCounts {
  std::array<uint64_t, 7> zeroBlocks{};
  std::array<uint64_t, 4> dedupBytes{};
  std::array<uint64_t, 6> wordLevel{};
  /// Empty when no profile is asked for.
  std::vector<uint64_t> values;
};

struct ReplayCounts {
  uint64_t blockReads = 0, blockWrites = 0, coldWrites = 0, resyncs = 0, untouchedLines = 0;
  std::vector<SchemeCounts> schemes;
  ProfileCounts profile;
};

/// Adds the counts of other blocks under the same settings.
void addCounts(ReplayCounts& total, const ReplayCounts& part);

}  // namespace bitwear
