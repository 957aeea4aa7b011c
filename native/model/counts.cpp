#include "model/counts.h"

#include <algorithm>
#include <functional>

namespace bitwear {
namespace {

template <class Counts, class... Lists>
void addLists(Counts& sum, const Counts& more, Lists... lists) {
  (std::ranges::transform(sum.*lists, more.*lists, (sum.*lists).begin(), std::plus{}), ...);
}

}  // namespace

void addCounts(ReplayCounts& total, const ReplayCounts& part) {
  total.blockReads += part.blockReads;
  total.blockWrites += part.blockWrites;
  total.coldWrites += part.coldWrites;
  total.resyncs += part.resyncs;
  total.untouchedLines += part.untouchedLines;
  using P = ProfileCounts;
  addLists(total.profile, part.profile, &P::zeroBlocks, &P::dedupBytes, &P::wordLevel, &P::values);
  for (size_t scheme = 0; scheme < total.schemes.size(); scheme++) {
    SchemeCounts& sum = total.schemes[scheme];
    const SchemeCounts& more = part.schemes[scheme];
    using S = SchemeCounts;
    addLists(sum, more, &S::data, &S::aux, &S::selectors, &S::forms, &S::writesBySize, &S::readsBySize, &S::codedReads,
             &S::writesByValues, &S::exposed, &S::writesByCell);
    for (size_t i = 0; i < sum.hottest.size(); i++) sum.hottest[i] = std::max(sum.hottest[i], more.hottest[i]);
  }
}

}  // namespace bitwear
