#pragma once

#include "schemes/compress/payload.h"
#include "schemes/plan.h"

namespace bitwear::BITWEAR_ISA {

/// One size of base-delta-immediate.
template <class Element, class Delta>
struct BaseAndDeltas {
  static constexpr size_t kCount = kLineBytes / sizeof(Element);
  static constexpr size_t kMaskBytes = kCount / 8;
  static constexpr size_t kDeltasAt = kMaskBytes + sizeof(Element);
  static constexpr size_t kBytes = kDeltasAt + kCount * sizeof(Delta);

  static bool compress(const uint8_t* line, uint8_t* payload) {
    const Line elements = loadLine(line);
    const Line usesBase = ~fitsIn<Element>(elements, 8 * sizeof(Delta));
    const uint64_t mask = bitsOfLanes<Element>(usesBase);
    const Element base = mask == 0 ? Element{0} : load<Element>(line + sizeof(Element) * lowestBit(mask));
    const Line deltas = subtract<Element>(elements, usesBase & splat(base));
    if (!isZero(~fitsIn<Element>(deltas, 8 * sizeof(Delta)))) return false;
    Element wide[kCount];
    storeLine(wide, deltas);
    store(payload, reverseEachByte(static_cast<uint32_t>(mask)));
    store(payload + kMaskBytes, base);
    for (size_t i = 0; i < kCount; i++) store(payload + kDeltasAt + i * sizeof(Delta), static_cast<Delta>(wide[i]));
    return true;
  }

  static void decompress(const uint8_t* payload, uint8_t* line) {
    Element deltas[kCount];
    for (size_t i = 0; i < kCount; i++) {
      deltas[i] =
          static_cast<Element>(signExtend(load<Delta>(payload + kDeltasAt + i * sizeof(Delta)), 8 * sizeof(Delta)));
    }
    const Line usesBase = lanesOfBits<Element>(reverseEachByte(load<uint32_t>(payload)) & lowBits(kCount));
    storeLine(line, add<Element>(loadLine(deltas), usesBase & splat(load<Element>(payload + kMaskBytes))));
  }
};

template <class... Sizes>
class BaseDeltaSizes {
 public:
  explicit BaseDeltaSizes(const Plan& /*plan*/) {}

  static size_t forms() { return kFirstSize + sizeof...(Sizes); }

  static Compressed compress(const uint8_t* line, uint8_t* payload, size_t limit) {
    const auto first = load<uint64_t>(line);
    if (isZero(loadLine(line) ^ first)) {
      const size_t tag = first == 0 ? kZeros : kRepeated;
      if (kBytes[tag] >= limit) return kRaw;
      store(payload, first);
      return {tag, kBytes[tag]};
    }
    size_t tag = kFirstSize - 1;
    const bool fits = ((tag++, Sizes::kBytes < limit && Sizes::compress(line, payload)) || ...);
    return fits ? Compressed{tag, kBytes[tag]} : kRaw;
  }

  static size_t decompress(size_t tag, const uint8_t* payload, uint8_t* line) {
    static constexpr void (*kDecompress[])(const uint8_t*, uint8_t*) = {Sizes::decompress...};
    if (tag < kFirstSize) {
      storeLine(line, splat(tag == kZeros ? 0 : load<uint64_t>(payload)));
    } else {
      kDecompress[tag - kFirstSize](payload, line);
    }
    return kBytes[tag];
  }

 private:
  static constexpr size_t kZeros = 1, kRepeated = 2, kFirstSize = 3;
  static constexpr size_t kBytes[] = {kLineBytes, 0, 8, Sizes::kBytes...};
};

using BaseDeltaImmediate = BaseDeltaSizes<BaseAndDeltas<uint64_t, uint8_t>, BaseAndDeltas<uint32_t, uint8_t>,
                                          BaseAndDeltas<uint64_t, uint16_t>, BaseAndDeltas<uint32_t, uint16_t>,
                                          BaseAndDeltas<uint16_t, uint8_t>, BaseAndDeltas<uint64_t, uint32_t>>;

template <class Element>
class BasePlusDelta {
 public:
  static size_t forms() { return 1 + kBits; }

  static Compressed compress(const uint8_t* line, uint8_t* payload, size_t limit) {
    const auto base = load<Element>(line);
    const Line deltas = subtract<Element>(loadLine(line), splat(base));
    // A delta XOR its double has its top set bit where the delta's sign ends.
    uint64_t spread = orOfWords(deltas ^ add<Element>(deltas, deltas));
    for (size_t half = 32; half >= kBits; half /= 2) spread = (spread | spread >> half) & lowBits(half);
    const auto bits = static_cast<size_t>(64 - std::countl_zero(spread));
    if (bits == kBits || bytesFor(bits) >= limit) return kRaw;
    Element fields[kCount];
    storeLine(fields, deltas);
    store(payload, base);
    BitWriter writer(payload + sizeof(Element));
    for (size_t i = 1; i < kCount; i++) {
      if (bits > 32) writer.write(uint64_t{fields[i]} >> 32, bits - 32);
      writer.write(fields[i], std::min<size_t>(bits, 32));
    }
    return {1 + bits, bytesFor(bits)};
  }

  static size_t decompress(size_t tag, const uint8_t* payload, uint8_t* line) {
    const size_t bits = tag - 1;
    Element deltas[kCount] = {};
    BitReader reader(payload + sizeof(Element));
    for (size_t i = 1; i < kCount && bits > 0; i++) {
      const uint64_t high = bits > 32 ? reader.read(bits - 32) : 0;
      deltas[i] = static_cast<Element>(signExtend(high << 32 | reader.read(std::min<size_t>(bits, 32)), bits));
    }
    storeLine(line, add<Element>(loadLine(deltas), splat(load<Element>(payload))));
    return bytesFor(bits);
  }

 private:
  static constexpr size_t kBits = 8 * sizeof(Element), kCount = kLineBytes / sizeof(Element);

  static size_t bytesFor(size_t bits) { return sizeof(Element) + ceilDiv((kCount - 1) * bits, 8); }
};

}  // namespace bitwear::BITWEAR_ISA
