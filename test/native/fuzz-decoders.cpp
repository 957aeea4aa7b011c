// The first byte picks a plan from plans.txt in the working folder. The rest is a stored image, and packed lines.
#include "engine/buffers.h"
#include "support.h"

namespace bitwear {
namespace {

struct Coders {
  BufferCodec codec;
  std::unique_ptr<Packer> packer;
};

void fuzz(uint8_t choice, Bytes input) {
  static const std::vector<Plan> plans = readPlans("plans.txt");
  static std::map<std::pair<const Plan*, const Kernels*>, Coders> made;
  const Plan& plan = plans[choice % plans.size()];
  ByteList image(input.begin(), input.end());
  image.resize(plan.layout().storedBytes());
  expectAlike("decoding", [&](const Kernels& kernels) {
    if (!made.contains({&plan, &kernels})) {
      made.emplace(std::pair(&plan, &kernels),
                   Coders{{kernels, plan}, plan.is("family", "compress") ? kernels.createPacker(plan) : nullptr});
    }
    auto& [codec, packer] = made.at({&plan, &kernels});
    ByteList data(kLineBytes);
    const bool decodes = codec.decode(image, data) == 1;
    if (!decodes) data.assign(image.begin(), image.begin() + kLineBytes);
    // Whatever is stored, a write over it decodes.
    ByteList next(image.size());
    ByteList again(kLineBytes);
    codec.encode(data, image, next);
    expect(codec.decode(next, again) == 1 && again == data, "a write decodes");
    ByteList lines(4 * kLineBytes);
    const auto [count, used] = packer ? packer->unpack(input, lines) : std::pair<size_t, size_t>{};
    lines.resize(count * kLineBytes);
    return std::tuple(decodes, data, next, lines, used);
  });
}

}  // namespace
}  // namespace bitwear

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  if (size > 0) bitwear::fuzz(bytes[0], {bytes + 1, size - 1});
  return 0;
}
