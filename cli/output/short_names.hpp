// For people, a time is called by its first column: 'months', not 'months:relapsed'. JSON and CSV
// keep it as it was written.
#pragma once

#include <censtau/censtau.hpp>

#include "cli/arguments.hpp"

namespace censtau::cli {

class ShortNames {
 public:
  ShortNames(const InputArguments& input, const std::vector<std::string>& header);

  [[nodiscard]] Arguments of(Arguments arguments) const;
  [[nodiscard]] std::vector<Result> of(std::vector<Result> results) const;
  [[nodiscard]] Frame of(Frame frame) const;

 private:
  void shorten(std::string& text) const;
  void shorten(std::vector<Warning>& warnings) const;

  /// The longest first, since one may begin with another.
  std::vector<std::pair<std::string, std::string>> changes_;
};

}  // namespace censtau::cli
