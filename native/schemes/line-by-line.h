#pragma once

#include "model/bits.h"
#include "schemes/codec.h"
#include "simd/simd.h"

namespace bitwear::BITWEAR_ISA {

/// Applies a line codec to each line of a block. The lines' aux fields follow one another. A line codec has:
///
///     size_t auxBits();
///     uint64_t encode(const uint8_t* data, uint8_t* cells, uint64_t aux, LineNote& note);   gives the new aux
///     bool decode(const uint8_t* cells, uint64_t aux, uint8_t* data);
template <class LineCodec>
class LineByLine final : public BlockCodec {
 public:
  explicit LineByLine(const Plan& plan) : codec_(plan), layout_(plan.layout()), auxBits_(codec_.auxBits()) {
    require(layout_.blockBytes >= kLineBytes && layout_.auxBits == layout_.lines() * auxBits_, "auxBits");
  }

  [[gnu::flatten]] void encode(const uint8_t* data, uint8_t* image, LineNote* notes) override {
    if (layout_.blockBytes > kLineBytes) return encodeLines(data, image, notes);
    const auto aux = load<uint64_t>(image + kLineBytes);
    store(image + kLineBytes, (aux & ~auxMask_) | codec_.encode(data, image, aux & auxMask_, *notes));
  }

  bool decode(const uint8_t* image, uint8_t* data) override {
    for (size_t i = 0; i < layout_.lines(); i++) {
      const uint64_t aux = readField(image + layout_.blockBytes, i * auxBits_, auxBits_);
      if (!codec_.decode(image + i * kLineBytes, aux, data + i * kLineBytes)) return false;
    }
    return true;
  }

 private:
  [[gnu::noinline]] void encodeLines(const uint8_t* data, uint8_t* image, LineNote* notes) {
    uint8_t* aux = image + layout_.blockBytes;
    for (size_t i = 0, lines = layout_.lines(); i < lines; i++) {
      const uint64_t stored = readField(aux, i * auxBits_, auxBits_);
      writeField(aux, i * auxBits_, auxBits_,
                 codec_.encode(data + i * kLineBytes, image + i * kLineBytes, stored, notes[i]));
    }
  }

  LineCodec codec_;
  Layout layout_;
  size_t auxBits_;
  uint64_t auxMask_ = lowBits(auxBits_);
};

}  // namespace bitwear::BITWEAR_ISA
