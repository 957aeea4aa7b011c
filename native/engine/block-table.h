#pragma once

#include "engine/pages.h"
#include "engine/replay.h"
#include "model/hash.h"

namespace bitwear {

/// Maps a block's address to the numbers of its content and its stored images, by open addressing.
class BlockTable {
 public:
  struct Entry {
    uint64_t address;
    /// 0 for a block that has not been seen, and for one that has not been written.
    uint32_t content, images;
  };

  explicit BlockTable(MemoryBudget& budget) : budget_(budget), pages_(allocate(kFirstSize)) {}

  [[nodiscard]] Entry* home(uint64_t address) const { return entries() + (scatter(address) >> shift_); }

  [[nodiscard]] Entry& find(uint64_t address) const {
    size_t at = scatter(address) >> shift_;
    while (entries()[at].address != address && entries()[at].content != 0) at = (at + 1) & (size_ - 1);
    return entries()[at];
  }

  /// Adds a block that has not been seen.
  Entry& add(uint64_t address, uint32_t content) {
    if (5 * ++count_ > 4 * size_) grow();
    return find(address) = {address, content, 0};
  }

 private:
  static constexpr size_t kFirstSize = 256;

  [[nodiscard]] Entry* entries() const { return reinterpret_cast<Entry*>(pages_.data()); }

  Pages allocate(size_t size) {
    budget_.take(size * sizeof(Entry));
    return {size * sizeof(Entry), size * sizeof(Entry) >= (size_t{2} << 20)};
  }

  /// An entry's place comes from the top bits of its hash, so this walks both tables in order.
  [[gnu::noinline]] void grow() {
    Pages pages = allocate(2 * size_);
    const std::span<const Entry> old(entries(), size_);
    std::swap(pages, pages_);
    size_ *= 2;
    shift_--;
    for (const Entry& entry : old) {
      if (entry.content != 0) find(entry.address) = entry;
    }
    budget_.giveBack(old.size_bytes());
  }

  MemoryBudget& budget_;
  Pages pages_;
  size_t size_ = kFirstSize, count_ = 0;
  int shift_ = 64 - std::countr_zero(kFirstSize);
};

}  // namespace bitwear
