#include "model/cells.h"

#include "simd/kernels.h"

namespace bitwear::BITWEAR_ISA {

CellCounts countChanges(Bytes before, Bytes after, size_t bitsPerCell) {
  ChangeCounter counter;
  const size_t wholeBytes = before.size() - before.size() % 8;
  // Two calls, so that each loop is compiled for a constant.
  if (bitsPerCell == 1) {
    counter.add(before.data(), after.data(), wholeBytes, 1);
  } else {
    counter.add(before.data(), after.data(), wholeBytes, 2);
  }
  uint8_t tails[2][8] = {};
  std::ranges::copy(before.subspan(wholeBytes), tails[0]);
  std::ranges::copy(after.subspan(wholeBytes), tails[1]);
  counter.add(tails[0], tails[1], 8, bitsPerCell);
  return counter.counts(bitsPerCell);
}

}  // namespace bitwear::BITWEAR_ISA
