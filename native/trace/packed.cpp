// Records that did not come as text. lib/trace/packed.ts gives the form.
#include "simd/kernels.h"
#include "trace/record.h"

namespace bitwear::BITWEAR_ISA {

void parseRecords(Bytes packed, const ReplaySettings& settings, Batch& batch) {
  constexpr size_t kHeaderBytes = 16;
  RecordSink sink(settings, batch);
  while (!packed.empty()) {
    require(packed.size() >= kHeaderBytes, "a packed record");
    const auto kind = load<uint32_t>(&packed[12]);
    const Record record = {load<uint64_t>(packed.data()), load<uint32_t>(&packed[8]), 0, kind != 0, kind == 2};
    const size_t bytes = size_t{record.length} * (record.hasOldData ? 2 : 1);
    require(bytes <= packed.size() - kHeaderBytes, "a packed record");
    sink.add(record, packed.data() + kHeaderBytes);
    packed = packed.subspan(kHeaderBytes + bytes);
  }
}

}  // namespace bitwear::BITWEAR_ISA
