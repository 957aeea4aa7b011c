#include "model/counts.h"

#include <algorithm>
#include <functional>

namespace bitwear {

void addCounts(ReplayCounts& total, const ReplayCounts& part) {
  total.blockReads += part.blockReads;
  total.blockWrites += part.blockWrites;
  total.coldWrites += part.coldWrites;
  total.resyncs += part.resyncs;
  for (size_t scheme = 0; scheme < total.schemes.size(); scheme++) {
    SchemeCounts& sum = total.schemes[scheme];
    const SchemeCounts& more = part.schemes[scheme];
    const auto add = [&](auto... lists) {
      (std::transform((sum.*lists).begin(), (sum.*lists).end(), (more.*lists).begin(), (sum.*lists).begin(),
                      std::plus{}),
       ...);
    };
    using S = SchemeCounts;
    add(&S::data, &S::aux, &S::selectors, &S::forms, &S::writesBySize, &S::readsBySize, &S::codedReads,
        &S::writesByValues, &S::exposed, &S::writesByCell);
    for (size_t i = 0; i < sum.hottest.size(); i++) sum.hottest[i] = std::max(sum.hottest[i], more.hottest[i]);
  }
}

}  // namespace bitwear
