// A piece of a trace after parsing: its records cut into accesses to single blocks, sorted by the thread that owns
// each.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/block.h"

namespace bitwear {

inline constexpr size_t kMaxLineBytes = size_t{1} << 20;
/// The parser reads whole vectors, so this many bytes after its text must be readable.
inline constexpr size_t kTextPadding = 512;

struct BlockAccess {
  /// Values of `oldData` that are not offsets.
  static constexpr uint32_t kRead = UINT32_MAX, kNoOldData = UINT32_MAX - 1;

  uint64_t address;
  /// Offsets in the batch's data.
  uint32_t data, oldData;
  /// The bytes of the block that it covers.
  uint32_t begin, length;
};

/// As in lib/trace/record.ts.
struct Tally {
  struct Shape {
    uint32_t fields = 0, length = 0;
  };

  uint64_t lines = 0;
  /// Reads, then writes.
  uint64_t records[2] = {};
  Shape last[2];
  uint32_t fingerprint = 0;
  bool hasData = false;

  /// Adds the tally of the piece that follows.
  void append(const Tally& next);
};

struct Batch {
  struct alignas(kLineBytes) DataLine {
    uint8_t bytes[kLineBytes];
  };

  std::vector<DataLine> dataLines;
  std::vector<std::vector<BlockAccess>> accessesByThread;
  Tally tally;
  /// The line that stopped the parser. It is the last that the tally counts.
  std::optional<std::vector<uint8_t>> badLine;

  /// Empties the batch, and makes room for the data of so much input.
  void reset(size_t inputBytes, size_t threads);
  uint8_t* data() { return reinterpret_cast<uint8_t*>(dataLines.data()); }
  [[nodiscard]] const uint8_t* data() const { return reinterpret_cast<const uint8_t*>(dataLines.data()); }
};

}  // namespace bitwear
