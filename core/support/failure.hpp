#pragma once

#include <censtau/censtau.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace censtau::core {

/// The exception that ends a call. The C interface turns it into a status and a message.
class Failure : public std::runtime_error {
 public:
  Failure(censtau_status status, const std::string& message, std::int64_t row = -1)
      : std::runtime_error(message), status_(status), row_(row) {}

  [[nodiscard]] censtau_status status() const { return status_; }
  [[nodiscard]] std::int64_t row() const { return row_; }

 private:
  censtau_status status_;
  std::int64_t row_;
};

/// Lists rows, counted from 1, as in "rows 3, 8 and 12 more".
inline std::string list_rows(std::span<const std::size_t> rows) {
  constexpr std::size_t kListed = 9;
  std::string text = rows.size() > 1 ? "rows " : "row ";
  for (std::size_t i = 0; i < rows.size() && i < kListed; ++i)
    text += (i > 0 ? ", " : "") + std::to_string(rows[i] + 1);
  if (rows.size() > kListed) text += " and " + std::to_string(rows.size() - kListed) + " more";
  return text;
}

inline std::string describe_rows(std::span<const std::size_t> rows, std::string_view column,
                                 std::string_view cause) {
  return list_rows(rows.first(1)) + ", column '" + std::string(column) +
         "': " + std::string(cause) +
         (rows.size() > 1 ? " (also in " + list_rows(rows.subspan(1)) + ")" : "");
}

[[noreturn]] inline void reject_rows(std::span<const std::size_t> rows, std::string_view column,
                                     std::string_view cause) {
  throw Failure(CENSTAU_INVALID_DATA, describe_rows(rows, column, cause),
                static_cast<std::int64_t>(rows[0]));
}

[[noreturn]] inline void reject_row(std::size_t row, std::string_view column,
                                    std::string_view cause) {
  reject_rows({&row, 1}, column, cause);
}

inline void require_argument(bool holds, std::string_view message) {
  if (!holds) throw Failure(CENSTAU_INVALID_ARGUMENT, std::string(message));
}

}  // namespace censtau::core
