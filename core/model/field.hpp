#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

namespace censtau::core {

/// A column or a detail of an answer. A * in its name stands for a term or a family.
struct Field {
  enum Type : std::uint8_t { kNumber, kCount, kText };

  const char* name;
  const char* meaning;
  Type type = kNumber;
};

using Fields = std::span<const Field>;

template <std::size_t... kSizes>
constexpr auto joined_fields(const std::array<Field, kSizes>&... parts) {
  std::array<Field, (kSizes + ...)> all{};
  auto next = all.begin();
  ((next = std::copy(parts.begin(), parts.end(), next)), ...);
  return all;
}

}  // namespace censtau::core
