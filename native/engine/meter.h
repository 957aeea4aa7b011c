#pragma once

#include <optional>

#include "engine/wear.h"
#include "schemes/codec.h"

namespace bitwear::BITWEAR_ISA {

/// Counts what one scheme's writes change, from its stored image before and after each.
class Meter {
 public:
  Meter(const Plan& plan, const ReplaySettings& settings, MemoryBudget& budget);

  /// The scheme's codec fills these in.
  LineNote* notes() { return notes_.data(); }

  /// Written blocks are numbered from 1. The caller passes the block size, since it may know it as a constant.
  [[gnu::always_inline]] void write(uint32_t block, const uint8_t* before, const uint8_t* after, size_t blockBytes) {
    data_.add(before, after, blockBytes, bitsPerCell_);
    aux_.add(before + blockBytes, after + blockBytes, auxBytes_, bitsPerCell_);
    if (compresses_) {
      for (size_t line = 0; line < blockBytes / kLineBytes; line++) {
        const auto [form, payloadBytes] = notes_[line];
        counts_.forms[form]++;
        counts_.writesBySize[payloadBytes]++;
        if ((formsWithSelectors_ >> form & 1) == 0) continue;
        selectors_.addMasked(loadLine(before + line * kLineBytes), loadLine(after + line * kLineBytes),
                             selectorMasks_[form], bitsPerCell_);
      }
    }
    if (hasMetrics_) measure(block, before, after);
  }

  /// The notes describe `image`.
  void read(const uint8_t* image);
  /// Nothing has been placed in the block, so every line is raw.
  void readUnseen();
  SchemeCounts finish(const std::atomic<bool>& stop);

 private:
  void measure(uint32_t block, const uint8_t* before, const uint8_t* after);
  void countValuesWritten(const uint8_t* after);
  void countExposed(const uint8_t* after);

  ChangeCounter data_, aux_, selectors_;
  Layout layout_;
  size_t bitsPerCell_, auxBytes_, cells_;
  bool compresses_, hasMetrics_;
  uint32_t formsWithSelectors_ = 0;
  std::vector<Line> selectorMasks_;
  std::vector<LineNote> notes_;
  /// The changed cells of the write at hand, with a word of zeros on either side.
  std::vector<uint64_t> changed_;
  std::optional<WearCounters> wear_;
  SchemeCounts counts_;
};

}  // namespace bitwear::BITWEAR_ISA
