#pragma once

#include "engine/arena.h"
#include "model/cells.h"

namespace bitwear::BITWEAR_ISA {

/// An exact write count for every cell, bit-sliced: plane p of a block holds bit p of each of its cells' counts.
/// A block gains a plane only when a count carries into it. A plane is the number of the next one, then its bits.
class WearCounters {
 public:
  WearCounters(const Layout& layout, MemoryBudget& budget)
      : words_(layout.paddedBytes() / 8),
        dataWords_(layout.blockBytes / 8),
        planes_(kLinkBytes + 8 * words_, budget),
        heads_(kLinkBytes, budget) {}

  /// Adds one to each cell set in `carry`, which it uses up. Blocks are numbered from 1.
  void add(uint32_t block, uint64_t* carry) {
    while (heads_.count() < block) heads_.add();
    uint64_t pending = 0;
    for (size_t i = 0; i < words_; i++) pending |= carry[i];
    for (uint8_t* link = heads_[block]; pending != 0;) {
      if (load<uint32_t>(link) == 0) store(link, planes_.add());
      link = planes_[load<uint32_t>(link)];
      pending = 0;
      for (size_t i = 0, words = words_; i < words; i++) {
        const uint64_t bits = wordAt(link + kLinkBytes, i);
        store(link + kLinkBytes + 8 * i, bits ^ carry[i]);
        carry[i] &= bits;
        pending |= carry[i];
      }
    }
  }

  void summarise(size_t bitsPerCell, const std::atomic<bool>& stop, SchemeCounts& counts) const {
    std::vector<uint64_t> writesByBit(64 * words_);
    std::vector<const uint8_t*> planes;
    for (uint32_t block = 0; block < heads_.count() && !stop.load(std::memory_order_relaxed); block++) {
      planes.clear();
      for (const uint8_t* link = heads_[block + 1]; load<uint32_t>(link) != 0;) {
        link = planes_[load<uint32_t>(link)];
        planes.push_back(link + kLinkBytes);
      }
      for (size_t word = 0; word < words_; word++) {
        uint64_t& hottest = counts.hottest[word < dataWords_ ? 0 : 1];
        hottest = std::max(hottest, summariseWord(planes, word, &writesByBit[64 * word]));
      }
    }
    for (size_t cell = 0; cell < counts.writesByCell.size(); cell++)
      counts.writesByCell[cell] = writesByBit[cell * bitsPerCell];
  }

 private:
  static constexpr size_t kLinkBytes = 4;

  /// Adds 64 counts to `writes`, and gives the largest: from the top plane down, it keeps the cells still in the lead.
  static uint64_t summariseWord(const std::vector<const uint8_t*>& planes, size_t word, uint64_t* writes) {
    uint64_t leaders = ~uint64_t{0};
    uint64_t largest = 0;
    for (size_t level = planes.size(); level-- > 0;) {
      const uint64_t bits = wordAt(planes[level], word);
      const uint64_t weight = uint64_t{1} << level;
      if ((bits & leaders) != 0) {
        leaders &= bits;
        largest += weight;
      }
      for (uint64_t rest = bits; rest != 0; rest &= rest - 1) writes[lowestBit(rest)] += weight;
    }
    return largest;
  }

  size_t words_, dataWords_;
  Arena planes_;
  /// For each written block, the number of its lowest plane.
  Arena heads_;
};

}  // namespace bitwear::BITWEAR_ISA
