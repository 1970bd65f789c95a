// Reverse-mode differentiation, for arithmetic that is written for any type of number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/support/buffer.hpp"

namespace censtau::core {

class Tape;

/// A number and its place on a tape. A constant has no tape, and place 0.
struct Taped {
  Taped(double constant = 0) : value(constant) {}
  Taped(double number, Tape* on, std::uint32_t at) : value(number), tape(on), place(at) {}

  double value;
  Tape* tape = nullptr;
  std::uint32_t place = 0;
};

class Tape {
 public:
  /// Unwinding adds the number's slope to `*slope`.
  Taped input(double value, double* slope) {
    inputs_.emplace_back(size_, slope);
    return record(value, 0, 0, 0, 0);
  }

  /// A result with these derivatives by two earlier numbers.
  static Taped of(double value, const Taped& a, double by_a, const Taped& b, double by_b) {
    Tape* tape = a.tape != nullptr ? a.tape : b.tape;
    return tape == nullptr ? Taped(value) : tape->record(value, a.place, by_a, b.place, by_b);
  }

  /// Once the arithmetic is done, gives a result its slope.
  void seed(const Taped& result, double slope) {
    slopes_.resize(size_, 0.0);
    slopes_[result.place] += slope;
  }

  /// Passes the slopes back to the inputs, and empties the tape.
  void unwind() {
    for (std::uint32_t place = size_; --place > 0;) {
      const double slope = slopes_[place];
      // A branch that was not taken may have divided by 0.
      if (slope == 0) continue;
      const Operation& operation = operations_[place];
      slopes_[operation.a] += slope * operation.by_a;
      slopes_[operation.b] += slope * operation.by_b;
    }
    for (const auto& [place, slope] : inputs_) *slope += slopes_[place];
    inputs_.clear();
    slopes_.clear();
    size_ = 1;
  }

 private:
  struct Operation {
    std::uint32_t a;
    std::uint32_t b;
    double by_a;
    double by_b;
  };

  Taped record(double value, std::uint32_t a, double by_a, std::uint32_t b, double by_b) {
    if (size_ >= operations_.size()) operations_.resize(2 * std::size_t{size_});
    operations_[size_] = {a, b, by_a, by_b};
    return {value, this, size_++};
  }

  Buffer<Operation> operations_;
  Buffer<double> slopes_;
  std::vector<std::pair<std::uint32_t, double*>> inputs_;
  std::uint32_t size_ = 1;
};

inline Taped operator+(const Taped& a, const Taped& b) {
  return Tape::of(a.value + b.value, a, 1, b, 1);
}
inline Taped operator-(const Taped& a, const Taped& b) {
  return Tape::of(a.value - b.value, a, 1, b, -1);
}
inline Taped operator*(const Taped& a, const Taped& b) {
  return Tape::of(a.value * b.value, a, b.value, b, a.value);
}
inline Taped operator/(const Taped& a, const Taped& b) {
  const double ratio = a.value / b.value;
  return Tape::of(ratio, a, 1 / b.value, b, -ratio / b.value);
}
inline Taped& operator+=(Taped& a, const Taped& b) { return a = a + b; }
inline Taped& operator-=(Taped& a, const Taped& b) { return a = a - b; }
inline Taped& operator*=(Taped& a, const Taped& b) { return a = a * b; }
inline bool operator>(const Taped& a, const Taped& b) { return a.value > b.value; }

}  // namespace censtau::core
