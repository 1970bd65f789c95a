// Each way to write a time, turned into its ends.
#pragma once

#include "core/data/times.hpp"
#include "core/reading/clock.hpp"
#include "core/reading/time_spelling.hpp"

namespace censtau::core {

/// For each of a table's rows; both are infinite where the time is missing.
struct Ends {
  explicit Ends(std::size_t rows) : left(rows, -kInfinity), right(rows, kInfinity) {}

  [[nodiscard]] bool is_exact(std::size_t row) const { return left[row] == right[row]; }

  Buffer<double> left;
  Buffer<double> right;
  std::vector<std::uint8_t> kinds;  // Sums of censtau_ends; empty if `discrete` says it all.
  bool discrete = false;
};

/// A time, matched to its columns.
struct TimeSource {
  std::string name;
  TimeSpelling spelling;
  const TableColumn* first;
  std::vector<const TableColumn*> parts;
  const Selection& rows;
  const Clock& clock;
  bool closed;
};

/// Tells the exclusions why any time is missing.
Ends read_ends(const TimeSource& source, RowExclusions& exclusions);

/// The same for arrays of times and of 1 for an event or 0 for a censoring.
Ends ends_of_events(const std::string& name, std::span<const double> times,
                    std::span<const double> events);

/// Such as "from 'days', an event where 'status' is 2".
std::string describe_form(const TimeSource& source);

}  // namespace censtau::core
