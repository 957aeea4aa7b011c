#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "model/block.h"

namespace bitwear {

/// Throws std::invalid_argument unless the condition holds.
void require(bool condition, const char* what);

/// The fields of a plain JavaScript object. Every read is checked, so that no plan can make a codec overrun a buffer.
class Plan {
 public:
  void set(const std::string& name, std::string text) { texts_[name] = std::move(text); }
  /// A number or a boolean is a list of one.
  void set(const std::string& name, std::vector<double> numbers) { numbers_[name] = std::move(numbers); }

  [[nodiscard]] bool has(const char* name) const;
  [[nodiscard]] bool is(const char* name, const char* text) const;
  [[nodiscard]] double real(const char* name) const;
  [[nodiscard]] uint64_t integer(const char* name, uint64_t min, uint64_t max) const;
  [[nodiscard]] std::vector<uint64_t> integers(const char* name, uint64_t min, uint64_t max) const;
  [[nodiscard]] Layout layout() const;

 private:
  [[nodiscard]] const std::vector<double>& numbers(const char* name) const;

  std::map<std::string, std::string> texts_;
  std::map<std::string, std::vector<double>> numbers_;
};

}  // namespace bitwear
