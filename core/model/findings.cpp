#include "core/model/findings.hpp"

namespace censtau::core {

void Findings::warn(KnownCode code, Phrase finding, Phrase consequence, Phrase remedy) {
  warnings.emplace_back(code, std::move(finding), std::move(consequence), std::move(remedy));
}

void Findings::add_warnings(const Findings& other, const std::string& group) {
  for (const Warning& warning : other.warnings) {
    warnings.push_back(warning);
    if (!group.empty()) warnings.back().group = group;
  }
}

void Findings::absorb(const Warning& warning) {
  for (Warning& known : warnings) {
    if (known.pairs > 0 && warning.pairs > 0 && known.code == warning.code) {
      known.pairs += warning.pairs;
      return;
    }
    if (known == warning) return;
  }
  warnings.push_back(warning);
}

std::string Findings::codes() const {
  std::string listed;
  for (const Warning& warning : warnings) listed += (listed.empty() ? "" : ";") + warning.code;
  return listed;
}

void Findings::replace_note(std::string name, std::string text) {
  std::erase_if(details, [&](const Detail& known) { return known.name == name; });
  note(std::move(name), std::move(text));
}

const Findings::Detail* Findings::detail(std::string_view name) const {
  const auto match = std::ranges::find(details, name, &Detail::name);
  return match == details.end() ? nullptr : &*match;
}

double Findings::number(std::string_view name) const {
  const Detail* match = detail(name);
  const double* value = match != nullptr ? std::get_if<double>(&match->value) : nullptr;
  return value != nullptr ? *value : std::numeric_limits<double>::quiet_NaN();
}

std::string Findings::text(std::string_view name) const {
  const Detail* match = detail(name);
  const std::string* value = match != nullptr ? std::get_if<std::string>(&match->value) : nullptr;
  return value != nullptr ? *value : std::string();
}

}  // namespace censtau::core
