#include "core/support/warning.hpp"

#include <algorithm>

namespace censtau::core {

Warning Warning::from_text(const std::string& code, const std::string& message) {
  const auto* known = std::ranges::find(kWarningCodes, code, &WarningCode::name);
  return {known != kWarningCodes.end() ? *known : WarningCode{code.c_str(), Severity::kCaution, ""},
          {"{}", message}};
}

std::string Warning::render(const Style& style) const {
  Phrase whole = group.empty() ? Phrase() : Phrase("{}: ", group);
  if (pairs > 1) whole += {"in {} pairs, such as ", pairs};
  if (pairs > 0) whole += example + ": ";
  whole += finding;
  if (!consequence.empty()) whole += ", so " + consequence;
  if (!remedy.empty()) whole += "; " + remedy;
  return whole.render(style);
}

}  // namespace censtau::core
