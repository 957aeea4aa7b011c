#pragma once

#include "engine/replay.h"
#include "model/bits.h"
#include "model/hash.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// A record whose data has been put at RecordSink::room(), followed by its old data if it has any.
struct Record {
  uint64_t address;
  uint32_t length;
  uint32_t fields;
  bool isWrite;
  bool hasOldData;

  [[nodiscard]] bool endsPastAddressSpace() const { return length > 0 && address > UINT64_MAX - (length - 1); }
};

/// Tallies records, and cuts them into the block accesses of a batch.
class RecordSink {
 public:
  RecordSink(const ReplaySettings& settings, size_t inputBytes, Batch& batch)
      : settings_(settings), batch_(batch), blockBytes_(static_cast<uint32_t>(settings.blockBytes)) {
    batch.reset(inputBytes, settings.threads);
  }

  uint8_t* room() { return batch_.data() + used_; }

  [[gnu::always_inline]] void add(const Record& record) {
    Tally& tally = batch_.tally;
    const uint32_t bytes = record.hasOldData ? 2 * record.length : record.length;
    tally.records[size_t{record.isWrite}]++;
    tally.last[size_t{record.isWrite}] = {record.fields, record.length};
    if (!tally.hasData) tally.hasData = std::any_of(room(), room() + bytes, [](uint8_t byte) { return byte != 0; });
    if (settings_.shardCount > 1) tally.fingerprint = tally.fingerprint * kGolden + hashOf(record);

    const bool usesOldData = record.hasOldData && settings_.usesOldData;
    auto begin = static_cast<uint32_t>(record.address) & (blockBytes_ - 1);
    uint64_t address = record.address - begin;
    uint32_t from = 0;
    do {
      const uint32_t length = std::min(blockBytes_ - begin, record.length - from);
      if (settings_.shardCount == 1 || hashAddress(address) % settings_.shardCount == settings_.shardIndex) {
        const uint32_t oldData = usesOldData ? used_ + record.length + from : BlockAccess::kNoOldData;
        const size_t thread = (scatter(address) & UINT32_MAX) * settings_.threads >> 32;
        batch_.accessesByThread[thread].push_back(
            {address, used_ + from, record.isWrite ? oldData : BlockAccess::kRead, begin, length});
      }
      from += length;
      begin = 0;
      address += blockBytes_;
    } while (from < record.length);
    used_ += bytes;
  }

 private:
  uint32_t hashOf(const Record& record) {
    uint32_t hash = mix32(hashAddress(record.address) + 2 * record.length + uint32_t{record.isWrite});
    hash = mix32(hash + hashBytes(room(), record.length));
    return record.isWrite && record.hasOldData ? mix32(hash + hashBytes(room() + record.length, record.length)) : hash;
  }

  static uint32_t hashBytes(const uint8_t* bytes, uint32_t length) {
    const auto term = [bytes](uint32_t at, uint32_t mask) {
      return mix32((load<uint32_t>(bytes + at) & mask) + (at + 1) * kGolden);
    };
    uint32_t sum = 0;
    for (uint32_t word = 0; word < length / 4; word++) sum += term(4 * word, UINT32_MAX);
    return length % 4 == 0 ? sum : sum + term(length - length % 4, (1U << (8 * (length % 4))) - 1);
  }

  const ReplaySettings& settings_;
  Batch& batch_;
  uint32_t blockBytes_;
  uint32_t used_ = 0;
};

}  // namespace bitwear::BITWEAR_ISA
