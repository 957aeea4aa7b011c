#pragma once

#include "model/cells.h"
#include "schemes/plan.h"

namespace bitwear::BITWEAR_ISA {

/// A permutation of the four symbols, packed in a byte: bits 2s and 2s+1 hold the cell value that stores symbol s.
class SymbolMap {
 public:
  constexpr explicit SymbolMap(uint64_t packed) {
    for (size_t symbol = 0; symbol < 4; symbol++) values_[symbol] = ((packed >> (2 * symbol)) & 3) * kLowCellBits;
  }

  [[nodiscard]] constexpr SymbolMap inverse() const {
    uint64_t packed = 0;
    for (uint64_t symbol = 0; symbol < 4; symbol++) packed |= symbol << (2 * (values_[symbol] & 3));
    return SymbolMap(packed);
  }

  /// Each bit of a symbol is spread over its whole cell, and the two then pick among the four values.
  [[nodiscard]] Line operator()(const Line& symbols) const {
    const Line low = symbols & kLowCellBits;
    const Line high = symbols & ~kLowCellBits;
    const Line isOdd = low | (low << 1);
    return blend(high | (high >> 1), blend(isOdd, splat(values_[3]), splat(values_[2])),
                 blend(isOdd, splat(values_[1]), splat(values_[0])));
  }

 private:
  std::array<uint64_t, 4> values_{};
};

inline std::vector<SymbolMap> mapsOf(const Plan& plan, size_t maxCount) {
  const std::vector<uint64_t> packed = plan.integers("maps", 0, 0xff);
  require(packed.size() <= maxCount, "maps");
  return {packed.begin(), packed.end()};
}

}  // namespace bitwear::BITWEAR_ISA
