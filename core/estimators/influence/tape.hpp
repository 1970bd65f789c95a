// Reverse-mode differentiation, for arithmetic that is written for any type of number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/support/buffer.hpp"

namespace censtau::core {

class Tape;

/// A number and its index on a tape. A constant has no tape, and the index 0.
struct Taped {
  Taped(double constant = 0) : value(constant) {}
  Taped(double number, Tape* owner, std::uint32_t position)
      : value(number), tape(owner), index(position) {}

  double value;
  Tape* tape = nullptr;
  std::uint32_t index = 0;
};

class Tape {
 public:
  /// Records an input, whose adjoint backward() adds to `*adjoint`.
  Taped input(double value, double* adjoint) {
    inputs_.emplace_back(size_, adjoint);
    return record(value, 0, 0, 0, 0);
  }

  /// Records a result, with its partial derivatives with respect to two earlier numbers.
  static Taped of(double value, const Taped& a, double d_da, const Taped& b, double d_db) {
    Tape* tape = a.tape != nullptr ? a.tape : b.tape;
    return tape == nullptr ? Taped(value) : tape->record(value, a.index, d_da, b.index, d_db);
  }

  /// Adds to a result's adjoint. All the arithmetic must have been recorded first.
  void seed(const Taped& result, double adjoint) {
    adjoints_.resize(size_, 0.0);
    adjoints_[result.index] += adjoint;
  }

  /// Propagates the adjoints back to the inputs, and empties the tape.
  void backward() {
    for (std::uint32_t index = size_; --index > 0;) {
      const double adjoint = adjoints_[index];
      // An unused result may have divided by 0, and 0 times its derivative would be NaN.
      if (adjoint == 0) continue;
      const Operation& operation = operations_[index];
      adjoints_[operation.a] += adjoint * operation.d_da;
      adjoints_[operation.b] += adjoint * operation.d_db;
    }
    for (const auto& [index, adjoint] : inputs_) *adjoint += adjoints_[index];
    inputs_.clear();
    adjoints_.clear();
    size_ = 1;
  }

 private:
  struct Operation {
    std::uint32_t a;
    std::uint32_t b;
    double d_da;
    double d_db;
  };

  Taped record(double value, std::uint32_t a, double d_da, std::uint32_t b, double d_db) {
    if (size_ >= operations_.size()) operations_.resize(2 * std::size_t{size_});
    operations_[size_] = {a, b, d_da, d_db};
    return {value, this, size_++};
  }

  Buffer<Operation> operations_;
  Buffer<double> adjoints_;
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
