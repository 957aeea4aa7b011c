#include "schemes/plan.h"

#include <cmath>
#include <stdexcept>

namespace bitwear {

void require(bool condition, const char* what) {
  if (!condition) throw std::invalid_argument(std::string("invalid argument to the native engine: ") + what);
}

bool Plan::has(const char* name) const { return numbers_.contains(name) || texts_.contains(name); }

bool Plan::is(const char* name, const char* text) const {
  const auto found = texts_.find(name);
  return found != texts_.end() && found->second == text;
}

const std::vector<double>& Plan::numbers(const char* name) const {
  const auto found = numbers_.find(name);
  require(found != numbers_.end(), name);
  return found->second;
}

double Plan::real(const char* name) const {
  require(numbers(name).size() == 1, name);
  return numbers(name)[0];
}

uint64_t Plan::integer(const char* name, uint64_t min, uint64_t max) const {
  require(numbers(name).size() == 1, name);
  return integers(name, min, max)[0];
}

std::vector<uint64_t> Plan::integers(const char* name, uint64_t min, uint64_t max) const {
  std::vector<uint64_t> values;
  for (const double value : numbers(name)) {
    require(value >= static_cast<double>(min) && value <= static_cast<double>(max) && std::floor(value) == value, name);
    values.push_back(static_cast<uint64_t>(value));
  }
  return values;
}

Layout Plan::layout() const {
  const size_t blockBytes = integer("blockBytes", kMinBlockBytes, kMaxBlockBytes);
  require(std::has_single_bit(blockBytes), "blockBytes");
  return {blockBytes, integer("auxBits", 0, 1024 * blockBytes)};
}

}  // namespace bitwear
