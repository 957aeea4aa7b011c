#include "schemes/families.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {
namespace {

class PlainCodec final : public BlockCodec {
 public:
  explicit PlainCodec(const Plan& plan) : blockBytes_(plan.layout().blockBytes) {}

  void encode(const uint8_t* data, uint8_t* image, LineNote* /*notes*/) override {
    copyWords(image, data, blockBytes_);
  }

  bool decode(const uint8_t* image, uint8_t* data) override {
    copyWords(data, image, blockBytes_);
    return true;
  }

 private:
  size_t blockBytes_;
};

}  // namespace

std::unique_ptr<BlockCodec> plainCodec(const Plan& plan) { return std::make_unique<PlainCodec>(plan); }

}  // namespace bitwear::BITWEAR_ISA
