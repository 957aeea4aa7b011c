#pragma once

#include <memory>

#include "schemes/compress/base-delta.h"
#include "schemes/compress/frequent-patterns.h"
#include "schemes/compress/zero-dedup.h"

namespace bitwear::BITWEAR_ISA {

/// Makes a `User<Compressor>` for the compressor that the plan names, so that the compressor is inlined.
template <class Interface, template <class> class User>
std::unique_ptr<Interface> withCompressor(const Plan& plan) {
  if (plan.is("compressor", "frequent-values")) return std::make_unique<User<FrequentValueCompressor>>(plan);
  if (plan.is("compressor", "frequent-patterns")) return std::make_unique<User<FrequentPatterns>>(plan);
  if (plan.is("compressor", "base-delta-immediate")) return std::make_unique<User<BaseDeltaImmediate>>(plan);
  require(plan.is("compressor", "zero-dedup"), "compressor");
  return std::make_unique<User<ZeroDedup>>(plan);
}

}  // namespace bitwear::BITWEAR_ISA
