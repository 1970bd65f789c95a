#pragma once

#include <censtau/censtau.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace censtau::core {

/// Ends a call; the ABI turns it into a status and a message.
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

[[noreturn]] inline void reject_row(std::size_t row, std::string_view column,
                                    std::string_view cause) {
  throw Failure(CENSTAU_INVALID_DATA,
                "row " + std::to_string(row + 1) + ", column '" + std::string(column) +
                    "': " + std::string(cause),
                static_cast<std::int64_t>(row));
}

/// Names the first row as reject_row does, and lists some of the others.
[[noreturn]] inline void reject_rows(std::span<const std::size_t> rows, std::string_view column,
                                     std::string cause) {
  constexpr std::size_t kListed = 10;
  for (std::size_t i = 1; i < rows.size() && i < kListed; ++i) {
    cause += (i > 1             ? ", "
              : rows.size() > 2 ? " (also in rows "
                                : " (also in row ") +
             std::to_string(rows[i] + 1);
  }
  if (rows.size() > kListed) cause += " and " + std::to_string(rows.size() - kListed) + " more";
  reject_row(rows[0], column, rows.size() > 1 ? cause + ")" : cause);
}

inline void require_argument(bool holds, std::string_view message) {
  if (!holds) throw Failure(CENSTAU_INVALID_ARGUMENT, std::string(message));
}

}  // namespace censtau::core
