#pragma once

#include <stdexcept>

namespace censtau::cli {

/// Bad usage or bad input: exit status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace censtau::cli
