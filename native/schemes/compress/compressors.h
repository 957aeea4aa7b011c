#pragma once

#include <memory>

#include "schemes/compress/zero-dedup.h"

namespace bitwear::BITWEAR_ISA {

/// Makes a `User<Compressor>` for the compressor that the plan names, so that the compressor is inlined.
template <class Interface, template <class> class User>
std::unique_ptr<Interface> withCompressor(const Plan& plan) {
  require(plan.is("compressor", "zero-dedup"), "compressor");
  return std::make_unique<User<ZeroDedup>>(plan);
}

}  // namespace bitwear::BITWEAR_ISA
