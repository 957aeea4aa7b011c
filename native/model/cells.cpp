#include "model/cells.h"

#include <functional>

#include "simd/kernels.h"

namespace bitwear::BITWEAR_ISA {

namespace {

/// Above this the buffers come from main memory, where speed is set by the misses that one core keeps in flight.
/// Reading ahead, and at several places at once, keeps more of them going. In the cache it only costs.
constexpr size_t kCachedLines = (size_t{8} << 20) / kLineBytes;

template <size_t kBitsPerCell>
CellCounts countLines(const uint8_t* before, const uint8_t* after, size_t lines) {
  constexpr size_t kStreams = 4, kAheadLines = 8;
  ChangeCounter counter;
  const auto count = [&](size_t line) {
    const Line cells = loadLine(after + line * kLineBytes);
    counter.add(loadLine(before + line * kLineBytes) ^ cells, cells, kBitsPerCell);
  };
  const size_t stride = lines > kCachedLines ? lines / kStreams : 0;
  for (size_t first = 0; first < stride; first++) {
#pragma GCC unroll 4
    for (size_t stream = 0; stream < kStreams; stream++) {
      const size_t line = stream * stride + first;
      __builtin_prefetch(before + (line + kAheadLines) * kLineBytes);
      __builtin_prefetch(after + (line + kAheadLines) * kLineBytes);
      count(line);
    }
  }
#pragma GCC unroll 4
  for (size_t line = kStreams * stride; line < lines; line++) count(line);
  return counter.counts(kBitsPerCell);
}

}  // namespace

CellCounts countChanges(Bytes before, Bytes after, size_t bitsPerCell) {
  // The bytes around the aligned lines are gathered into two lines of their own.
  const size_t head = std::min(before.size(), -reinterpret_cast<uintptr_t>(before.data()) % kLineBytes);
  const size_t lines = (before.size() - head) / kLineBytes;
  uint8_t ends[2][2 * kLineBytes] = {};
  for (size_t side = 0; side < 2; side++) {
    const Bytes bytes = side == 0 ? before : after;
    std::ranges::copy(bytes.first(head), ends[side]);
    std::ranges::copy(bytes.subspan(head + lines * kLineBytes), ends[side] + kLineBytes);
  }
  const auto count = bitsPerCell == 1 ? countLines<1> : countLines<2>;
  CellCounts counts = count(before.data() + head, after.data() + head, lines);
  std::ranges::transform(counts, count(ends[0], ends[1], 2), counts.begin(), std::plus{});
  return counts;
}

}  // namespace bitwear::BITWEAR_ISA
