#pragma once

#include <stdexcept>

namespace censtau::cli {

/// An error in the command line or the input, which ends the command with exit status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace censtau::cli
