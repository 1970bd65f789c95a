// The edge of the library. No exception passes it, and no struct is read past its caller's size.
#pragma once

#include <censtau/censtau.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string>
#include <vector>

#include "core/data/cohort.hpp"
#include "core/model/estimate.hpp"
#include "core/model/frame.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
class TableReader;
}

struct censtau_data {
  censtau::core::Cohort cohort;
  /// This is null until a table is set.
  std::shared_ptr<censtau::core::TableReader> table{};
};

// These two render their warnings when they are made, in the syntax of the data's reader.
struct censtau_results {
  censtau_results(std::vector<censtau::core::Estimate> source, const censtau_data* data);

  std::vector<censtau::core::Estimate> estimates;
  std::vector<std::vector<std::string>> messages;
};

struct censtau_frame {
  censtau_frame(censtau::core::Frame source, const censtau_data* data);

  censtau::core::Frame frame;
  std::vector<std::string> messages;
  std::vector<std::vector<const char*>> texts;
};

namespace censtau::core {

/// Stores the exception being handled as the thread's last error.
censtau_status record_exception() noexcept;

template <class Body>
censtau_status guarded(Body body) noexcept {
  try {
    body();
    return CENSTAU_OK;
  } catch (...) {
    return record_exception();
  }
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) {
    throw Failure(CENSTAU_INVALID_ARGUMENT, std::string("'") + name + "' is null");
  }
  return *pointer;
}

template <class T>
std::span<T> required_array(T* pointer, std::size_t count, const char* name) {
  return count == 0 ? std::span<T>() : std::span<T>(&required(pointer, name), count);
}

inline std::vector<std::string> required_texts(const char* const* texts, std::size_t count,
                                               const char* name) {
  std::vector<std::string> copies;
  for (const char* text : required_array(texts, count, name))
    copies.emplace_back(&required(text, name));
  return copies;
}

template <class T>
const T& element(const std::vector<T>& list, size_t index, const char* what) {
  if (index >= list.size()) {
    throw Failure(CENSTAU_INVALID_ARGUMENT,
                  std::string("there is no ") + what + " " + std::to_string(index));
  }
  return list[index];
}

inline std::vector<std::string> messages_of(const Findings& findings, const censtau_data* data) {
  const Style style{data != nullptr ? data->cohort.exclusions.policy.syntax : Syntax::kWords};
  std::vector<std::string> messages;
  for (const Warning& warning : findings.warnings) messages.push_back(warning.render(style));
  return messages;
}

inline void hand_out_warning(const Findings& findings, const std::vector<std::string>& messages,
                             std::size_t index, const char** code, const char** message) {
  required(code, "code") = element(findings.warnings, index, "warning").code.c_str();
  required(message, "message") = messages[index].c_str();
}

inline void hand_out_detail(const Findings& findings, std::size_t index, const char** name,
                            double* number, const char** text) {
  const auto& detail = element(findings.details, index, "detail");
  const auto* words = std::get_if<std::string>(&detail.value);
  required(name, "name") = detail.name.c_str();
  required(text, "text") = words != nullptr ? words->c_str() : nullptr;
  required(number, "number") = words != nullptr ? kUndefined : std::get<double>(detail.value);
}

template <class Make>
censtau_status make_frame(censtau_frame** frame, const censtau_data* data, Make make) noexcept {
  return guarded([&] {
    required(frame, "frame") = nullptr;
    *frame = new censtau_frame(make(), data);
  });
}

template <class Make>
censtau_status make_frame(censtau_frame** frame, Make make) noexcept {
  return make_frame(frame, nullptr, make);
}

/// Stores in `results` the estimates that `make` returns when it is given the data's cohort.
template <class Make>
censtau_status make_results(censtau_results** results, const censtau_data* data,
                            Make make) noexcept {
  return guarded([&] {
    required(results, "results") = nullptr;
    *results = new censtau_results(make(required(data, "data").cohort), data);
  });
}

/// Copies as much as the caller's struct holds, and leaves its size.
template <class Struct>
void write_sized(Struct* target, Struct value, const char* name) {
  value.size = required(target, name).size;
  require_argument(value.size > sizeof value.size, std::string("set the size of '") + name + "'");
  std::memcpy(target, &value, std::min(value.size, sizeof value));
}

/// Lays the caller's fields over the defaults, so that a struct from an older or a newer header
/// works. A newer one's extra bytes must be 0.
template <class Struct>
Struct read_sized(const Struct* supplied, void (*init)(Struct*, std::size_t), const char* name) {
  Struct value;
  init(&value, sizeof value);
  if (supplied == nullptr) return value;
  constexpr std::size_t kImplausible = 1 << 16;
  require_argument(supplied->size > sizeof value.size && supplied->size < kImplausible,
                   std::string("'") + name + "' has not been through its init function");
  std::memcpy(&value, supplied, std::min(supplied->size, sizeof value));
  const auto* bytes = reinterpret_cast<const unsigned char*>(supplied);
  for (std::size_t i = sizeof value; i < supplied->size; ++i) {
    if (bytes[i] != 0) {
      throw Failure(CENSTAU_UNSUPPORTED,
                    std::string("'") + name + "' sets a field that this version does not have");
    }
  }
  return value;
}

/// Initialises the first `size` bytes of a struct whose defaults are `value`.
template <class Struct>
void init_sized(Struct* target, std::size_t size, Struct value) {
  if (target == nullptr || size < sizeof size) return;
  std::memset(target, 0, size);
  value.size = size;
  std::memcpy(target, &value, std::min(size, sizeof value));
}

void require_enumerator(censtau_enumeration enumeration, std::int32_t value, const char* name);

inline std::vector<std::size_t> every_time(const Cohort& cohort) {
  std::vector<std::size_t> times(cohort.times.size());
  std::iota(times.begin(), times.end(), 0);
  return times;
}

/// These check a struct's fields, and return them as named options.
Options read_options(const censtau_options* supplied);
Options read_options(const censtau_aft_options* supplied);
Options read_options(const censtau_scenario* supplied);
censtau_execution read_execution(const censtau_execution* supplied);

}  // namespace censtau::core
