#include "trace/batch.h"

#include "model/hash.h"

namespace bitwear {

void Tally::append(const Tally& next) {
  // The fingerprint is a polynomial in kGolden, so the earlier part moves up by a power for each new record.
  uint32_t power = kGolden;
  for (uint64_t count = next.records[0] + next.records[1]; count != 0; count >>= 1, power *= power) {
    if ((count & 1) != 0) fingerprint *= power;
  }
  fingerprint += next.fingerprint;
  lines += next.lines;
  hasData = hasData || next.hasData;
  for (size_t isWrite = 0; isWrite < 2; isWrite++) {
    records[isWrite] += next.records[isWrite];
    if (next.records[isWrite] > 0) last[isWrite] = next.last[isWrite];
  }
}

void Batch::reset(size_t inputBytes, size_t threads) {
  const size_t lines = ceilDiv(inputBytes, kLineBytes) + 4;
  if (dataLines.size() < lines) dataLines.resize(lines + lines / 8);
  accessesByThread.resize(threads);
  for (std::vector<BlockAccess>& accesses : accessesByThread) accesses.clear();
  tally = {};
  badLine.reset();
}

}  // namespace bitwear
