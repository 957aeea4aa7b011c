// The memory model of lib/engine/ts/memory.ts.
#include "engine/block-table.h"
#include "engine/meter.h"
#include "engine/profiler.h"
#include "simd/kernels.h"

namespace bitwear::BITWEAR_ISA {
namespace {

/// One scheme, and where its image lies among a block's images.
struct Lane {
  Meter meter;
  std::unique_ptr<BlockCodec> codec;
  size_t offset, auxBytes;
};

std::vector<Lane> lanesOf(const ReplaySettings& settings, MemoryBudget& budget) {
  std::vector<Lane> lanes;
  size_t offset = 0;
  for (const Plan& plan : std::span(settings.plans).subspan(1)) {
    const size_t bytes = plan.layout().paddedBytes();
    lanes.push_back({Meter(plan, settings, budget), createCodec(plan), offset, bytes - settings.blockBytes});
    offset += bytes;
  }
  return lanes;
}

/// kBlockBytes is the block size, or 0 for any. Known as a constant, it takes the loops out of a one-line write.
template <size_t kBlockBytes>
class BlockMemory final : public Memory {
 public:
  BlockMemory(const ReplaySettings& settings, MemoryBudget& budget)
      : baseline_(settings.plans[0], settings, budget),
        lanes_(lanesOf(settings, budget)),
        blockBytes_(settings.blockBytes),
        rowBytes_(lanes_.empty() ? 0 : lanes_.back().offset + blockBytes_ + lanes_.back().auxBytes),
        metersReads_(settings.latency),
        table_(budget),
        contents_(blockBytes_, budget),
        images_(rowBytes_, budget),
        merged_(ceilDiv(blockBytes_, kLineBytes)),
        before_(ceilDiv(rowBytes_, kLineBytes)) {
    if (settings.profile) totals_.profile.values.resize(size_t{1} << 16);
  }

  /// Looks ahead in two steps, to the table and then to what it points at, so that misses of the cache overlap.
  void apply(std::span<const BlockAccess> accesses, const uint8_t* data, const std::atomic<bool>& stop) override {
    constexpr size_t kAhead = 8;
    for (size_t i = 0; i < accesses.size() && !stop.load(std::memory_order_relaxed); i++) {
      if (i + 2 * kAhead < accesses.size()) __builtin_prefetch(table_.home(accesses[i + 2 * kAhead].address));
      if (i + kAhead < accesses.size()) prefetch(accesses[i + kAhead], data);
      if (accesses[i].oldData == BlockAccess::kRead) {
        read(accesses[i], data);
      } else {
        write(accesses[i], data);
      }
    }
  }

  ReplayCounts finish(const std::atomic<bool>& stop) override {
    ReplayCounts counts = totals_;
    counts.schemes.push_back(baseline_.finish(stop));
    for (Lane& lane : lanes_) counts.schemes.push_back(lane.meter.finish(stop));
    return counts;
  }

 private:
  [[nodiscard]] size_t blockBytes() const { return kBlockBytes != 0 ? kBlockBytes : blockBytes_; }
  static uint8_t* bytesOf(std::vector<Line>& lines) { return reinterpret_cast<uint8_t*>(lines.data()); }

  [[gnu::always_inline]] void prefetch(const BlockAccess& access, const uint8_t* data) const {
    if (access.oldData == BlockAccess::kRead) return;
    __builtin_prefetch(data + access.data);
    const BlockTable::Entry& entry = table_.find(access.address);
    if (entry.content != 0) __builtin_prefetch(contents_[entry.content]);
    if (entry.images == 0) return;
    for (size_t at = 0; at < std::min(rowBytes_, 8 * kLineBytes); at += kLineBytes)
      __builtin_prefetch(images_[entry.images] + at);
  }

  [[gnu::always_inline]] void read(const BlockAccess& access, const uint8_t* data) {
    totals_.blockReads++;
    const BlockTable::Entry* entry = &table_.find(access.address);
    if (entry->content == 0 && access.length == blockBytes()) {
      entry = &table_.add(access.address, contents_.add());
      copyWords(contents_[entry->content], data + access.data, blockBytes());
    }
    if (metersReads_) meterRead(*entry);
  }

  /// Encoding the content over a copy of its image shows how it is stored.
  [[gnu::noinline]] void meterRead(const BlockTable::Entry& entry) {
    uint8_t* image = bytesOf(before_);
    for (Lane& lane : lanes_) {
      if (entry.content == 0) {
        lane.meter.readUnseen();
        continue;
      }
      if (entry.images == 0) {
        std::memset(image, 0, blockBytes() + lane.auxBytes);
      } else {
        copyWords(image, images_[entry.images] + lane.offset, blockBytes() + lane.auxBytes);
      }
      lane.codec->encode(contents_[entry.content], image, lane.meter.notes());
      lane.meter.read(image);
    }
  }

  [[gnu::always_inline]] void write(const BlockAccess& access, const uint8_t* data) {
    BlockTable::Entry* entry = &table_.find(access.address);
    if (entry->images == 0) entry = &prepare(*entry, access, data);
    uint8_t* content = contents_[entry->content];
    uint8_t* row = images_[entry->images];
    const bool isWhole = access.length == blockBytes();
    if (access.oldData != BlockAccess::kNoOldData) {
      const uint8_t* oldData = data + access.oldData;
      const bool isOneLine = isWhole && blockBytes() == kLineBytes;
      if (isOneLine ? !isZero(loadLine(content) ^ loadLine(oldData))
                    : std::memcmp(content + access.begin, oldData, access.length) != 0) {
        totals_.resyncs++;
        std::memcpy(content + access.begin, oldData, access.length);
        place(content, row);
      }
    }
    const uint8_t* next = isWhole ? data + access.data : merge(content, access, data);
    totals_.blockWrites++;
    baseline_.write(entry->images, content, next, blockBytes());
    copyWords(content, next, blockBytes());
    if (!totals_.profile.values.empty()) profile(next);
    uint8_t* before = bytesOf(before_);
    for (Lane& lane : lanes_) {
      uint8_t* image = row + lane.offset;
      copyWords(before, image, blockBytes());
      copyWords(before + blockBytes(), image + blockBytes(), lane.auxBytes);
      lane.codec->encode(next, image, lane.meter.notes());
      lane.meter.write(entry->images, before, image, blockBytes());
    }
  }

  /// Before a block's first write: gives it content if it has none, and makes its images by placing that.
  BlockTable::Entry& prepare(BlockTable::Entry& found, const BlockAccess& access, const uint8_t* data) {
    const bool isNew = found.content == 0;
    BlockTable::Entry& entry = isNew ? table_.add(access.address, contents_.add()) : found;
    if (isNew && access.oldData == BlockAccess::kNoOldData) {
      totals_.coldWrites++;
    } else if (isNew) {
      std::memcpy(contents_[entry.content] + access.begin, data + access.oldData, access.length);
    }
    entry.images = images_.add();
    place(contents_[entry.content], images_[entry.images]);
    return entry;
  }

  [[gnu::noinline]] void profile(const uint8_t* content) {
    for (size_t at = 0; at + kLineBytes <= blockBytes(); at += kLineBytes) profileLine(content + at, totals_.profile);
  }

  void place(const uint8_t* content, uint8_t* row) {
    for (Lane& lane : lanes_) lane.codec->encode(content, row + lane.offset, lane.meter.notes());
  }

  const uint8_t* merge(const uint8_t* content, const BlockAccess& access, const uint8_t* data) {
    copyWords(bytesOf(merged_), content, blockBytes());
    std::memcpy(bytesOf(merged_) + access.begin, data + access.data, access.length);
    return bytesOf(merged_);
  }

  Meter baseline_;
  std::vector<Lane> lanes_;
  size_t blockBytes_, rowBytes_;
  bool metersReads_;
  BlockTable table_;
  Arena contents_, images_;
  std::vector<Line> merged_, before_;
  ReplayCounts totals_;
};

}  // namespace

std::unique_ptr<Memory> createMemory(const ReplaySettings& settings, MemoryBudget& budget) {
  if (settings.blockBytes == kLineBytes) return std::make_unique<BlockMemory<kLineBytes>>(settings, budget);
  return std::make_unique<BlockMemory<0>>(settings, budget);
}

}  // namespace bitwear::BITWEAR_ISA
