// Changed cells and their cost. `Bits` is a 64-bit word, or a Line of eight of them.
#pragma once

#include "model/bits.h"
#include "model/counts.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// The low bit of every MLC cell.
inline constexpr uint64_t kLowCellBits = 0x5555555555555555;

/// The values of MLC states S1 to S4.
inline constexpr uint64_t kS1 = 0b00, kS2 = 0b10, kS3 = 0b11, kS4 = 0b01;
inline constexpr std::array<uint64_t, 4> kStates = {kS1, kS2, kS3, kS4};

/// One bit for each cell that holds a set bit of `difference`, at the cell's low bit.
template <class Bits>
inline Bits changedCells(const Bits& difference, size_t bitsPerCell) {
  return bitsPerCell == 1 ? difference : (difference | (difference >> 1)) & kLowCellBits;
}

/// The low bit of every cell that holds `value`.
template <class Bits>
inline Bits cellsHolding(const Bits& cells, uint64_t value, size_t bitsPerCell) {
  if (bitsPerCell == 1) return cells ^ fill(value == 0);
  return changedCells(cells ^ (value * kLowCellBits), 2) ^ kLowCellBits;
}

struct CellCosts {
  size_t bitsPerCell;
  /// Below 2^32.
  std::array<uint64_t, 4> valueCosts;

  /// For each word, the cost of writing the cells of `after` under `mask` over those of `before`.
  template <class Bits>
  [[nodiscard]] Bits of(const Bits& before, const Bits& after, uint64_t mask) const {
    const Bits difference = (before ^ after) & mask;
    if (bitsPerCell == 1) {
      return scale(popcount(difference & ~after), valueCosts[0]) + scale(popcount(difference & after), valueCosts[1]);
    }
    const Bits changed = changedCells(difference, 2);
    const Bits high = changed & (after >> 1);
    const Bits notHigh = changed ^ high;
    return scale(popcount(notHigh & ~after), valueCosts[0]) + scale(popcount(notHigh & after), valueCosts[1]) +
           scale(popcount(high & ~after), valueCosts[2]) + scale(popcount(high & after), valueCosts[3]);
  }

  /// The same for each 16-bit lane of MLC cells, for costs small enough that a lane holds the result.
  [[nodiscard]] Line ofHalves(const Line& before, const Line& after, uint64_t mask) const {
    const Line changed = changedCells((before ^ after) & mask, 2);
    const Line high = changed & (after >> 1);
    const Line notHigh = changed ^ high;
    const auto price = [&](const Line& cells, size_t value) {
      return multiply<uint16_t>(popcountLanes<uint16_t>(cells), splat(static_cast<uint16_t>(valueCosts[value])));
    };
    return price(notHigh & ~after, 0) + price(notHigh & after, 1) + price(high & ~after, 2) + price(high & after, 3);
  }
};

/// Running sums from which the cells written to each value follow.
template <class Bits>
struct ChangeSums {
  Bits flips{}, changed{}, low{}, high{}, both{};

  [[gnu::always_inline]] void add(const Bits& difference, const Bits& after, size_t bitsPerCell) {
    const Bits cells = changedCells(difference, bitsPerCell);
    flips = flips + popcount(difference);
    low = low + popcount(cells & after);
    if (bitsPerCell == 1) return;
    const Bits highCells = cells & (after >> 1);
    changed = changed + popcount(cells);
    high = high + popcount(highCells);
    both = both + popcount(highCells & after);
  }
};

/// Counts the cells that change between runs of whole 64-bit words.
class ChangeCounter {
 public:
  [[gnu::always_inline]] void add(const uint8_t* before, const uint8_t* after, size_t bytes, size_t bitsPerCell) {
    size_t at = 0;
    for (; at + kLineBytes <= bytes; at += kLineBytes) {
      const Line line = loadLine(after + at);
      lines_.add(loadLine(before + at) ^ line, line, bitsPerCell);
    }
    for (; at < bytes; at += 8) {
      const auto word = load<uint64_t>(after + at);
      words_.add(load<uint64_t>(before + at) ^ word, word, bitsPerCell);
    }
  }

  [[gnu::always_inline]] void add(const Line& difference, const Line& after, size_t bitsPerCell) {
    lines_.add(difference, after, bitsPerCell);
  }

  [[nodiscard]] CellCounts counts(size_t bitsPerCell) const {
    const uint64_t flips = words_.flips + sumOfWords(lines_.flips);
    const uint64_t changed = bitsPerCell == 1 ? flips : words_.changed + sumOfWords(lines_.changed);
    const uint64_t low = words_.low + sumOfWords(lines_.low);
    const uint64_t high = words_.high + sumOfWords(lines_.high);
    const uint64_t both = words_.both + sumOfWords(lines_.both);
    return {changed + both - low - high, low - both, high - both, both, flips};
  }

 private:
  ChangeSums<Line> lines_;
  ChangeSums<uint64_t> words_;
};

}  // namespace bitwear::BITWEAR_ISA
