#include "schemes/families.h"

#include "simd/kernels.h"

namespace bitwear::BITWEAR_ISA {

std::unique_ptr<BlockCodec> createCodec(const Plan& plan) {
  if (plan.is("family", "invert")) return invertCodec(plan);
  if (plan.is("family", "match")) return matchCodec(plan);
  if (plan.is("family", "compress")) return compressCodec(plan);
  if (plan.is("family", "word-level")) return wordLevelCodec(plan);
  require(plan.is("family", "plain"), "family");
  return plainCodec(plan);
}

}  // namespace bitwear::BITWEAR_ISA
