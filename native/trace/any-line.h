// Every form of line that lib/trace/parser.ts accepts. That file explains the rules, and words the errors.
#pragma once

#include <string_view>

#include "trace/hex.h"
#include "trace/record.h"

namespace bitwear::BITWEAR_ISA {

/// The first byte at or after `text` that is one of `chars`. There must be one.
template <class... Chars>
inline const uint8_t* findFirst(const uint8_t* text, Chars... chars) {
  for (;; text += kLineBytes) {
    const Line line = loadLine(text);
    const uint64_t found = bitsOfLanes<uint8_t>((equal<uint8_t>(line, splat(static_cast<uint8_t>(chars))) | ...));
    if (found != 0) return text + lowestBit(found);
  }
}

inline bool isDigit(uint8_t character) { return character >= '0' && character <= '9'; }

class AnyLine {
 public:
  /// A line end follows `line`. Gives false for a line that is not valid.
  static bool parse(Bytes line, bool hasHeader, RecordSink& sink) {
    AnyLine parser(hasHeader);
    if (line.size() > kMaxLineBytes || !parser.split(line)) return false;
    const Bytes first = parser.fields_[0];
    if (parser.count_ == 0 || (parser.count_ == 1 && (textOf(first) == "NVMV0" || textOf(first) == "NVMV1")))
      return true;
    Record record = {0, 0, static_cast<uint32_t>(parser.count_), false, false};
    const bool isValid = parser.count_ >= 3 && isCycle(first) && parser.readOperation(record) &&
                         parser.readAddress(record) && parser.readData(record, sink.room(line.size() / 2)) &&
                         !record.endsPastAddressSpace();
    if (isValid) sink.add(record, sink.room(0));
    return isValid;
  }

 private:
  static constexpr size_t kMaxFields = 6;

  explicit AnyLine(bool hasHeader) : hasHeader_(hasHeader) {}

  static std::string_view textOf(Bytes field) { return {reinterpret_cast<const char*>(field.data()), field.size()}; }

  bool split(Bytes line) {
    const uint8_t* at = line.data() + (textOf(line).starts_with("\xef\xbb\xbf") ? 3 : 0);
    for (;; count_++) {
      while (*at == ' ' || *at == '\t') at++;
      if (at == line.data() + line.size() || *at == '#') return true;
      if (count_ == kMaxFields) return false;
      fields_[count_] = {at, findFirst(at, ' ', '\t', '\n', '\r')};
      at += fields_[count_].size();
    }
  }

  static Bytes withoutZeros(Bytes digits) {
    while (digits.size() > 1 && digits[0] == '0') digits = digits.subspan(1);
    return digits;
  }

  static Bytes withoutPrefix(Bytes hex) {
    return hex.size() > 2 && hex[0] == '0' && (hex[1] | 0x20) == 'x' ? hex.subspan(2) : hex;
  }

  static bool isDecimal(Bytes field) { return std::ranges::all_of(field, isDigit); }
  static bool isThread(Bytes field) { return field.size() <= 10 && isDecimal(field); }
  static bool looksLikeThread(Bytes field) {
    return field.size() <= 3 && isDecimal(field) && (field.size() == 1 || field[0] != '0');
  }

  static bool isCycle(Bytes field) {
    constexpr std::string_view kMax = "18446744073709551615";
    const std::string_view digits = textOf(withoutZeros(field));
    return isDecimal(field) && (digits.size() < kMax.size() || (digits.size() == kMax.size() && digits <= kMax));
  }

  bool readOperation(Record& record) const {
    const auto is = [&](std::string_view name) {
      return std::ranges::equal(fields_[1], name, [](uint8_t typed, char lower) { return (typed | 0x20) == lower; });
    };
    record.isWrite = is("w") || is("write");
    return record.isWrite || is("r") || is("read");
  }

  bool readAddress(Record& record) const {
    const Bytes digits = withoutZeros(withoutPrefix(fields_[2]));
    if (digits.size() > 16 || hexRun(hexValues(loadLine(digits.data()))) < digits.size()) return false;
    record.address = hexNumber(digits.data(), digits.size());
    return true;
  }

  bool readData(Record& record, uint8_t* room) const {
    if (count_ == 3 || (count_ == 4 && looksLikeThread(fields_[3]))) return !record.isWrite;
    const Bytes data = withoutPrefix(fields_[3]);
    if (data.size() % 2 != 0 || !decodeHex(data, room)) return false;
    record.length = static_cast<uint32_t>(data.size() / 2);
    const Bytes fifth = fields_[4];
    record.hasOldData =
        count_ == 6 ||
        (count_ == 5 && (!isThread(fifth) || (fifth.size() == data.size() && (hasHeader_ || !looksLikeThread(fifth)))));
    if (!record.hasOldData) return !(hasHeader_ && record.isWrite);
    const Bytes oldData = withoutPrefix(fifth);
    return oldData.size() == data.size() && decodeHex(oldData, room + record.length) && isThread(fields_[5]);
  }

  Bytes fields_[kMaxFields];
  size_t count_ = 0;
  bool hasHeader_;
};

}  // namespace bitwear::BITWEAR_ISA
