#include <array>
#include <cstdio>
#include <new>

#include "core/abi/guard.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

// The message has a fixed size, so that reporting a lack of memory needs none.
thread_local std::array<char, 2048> last_message{};
thread_local std::int64_t last_row = -1;

censtau_status record(censtau_status status, const char* prefix, const char* message,
                      std::int64_t row = -1) {
  static_cast<void>(
      std::snprintf(last_message.data(), last_message.size(), "%s%s", prefix, message));
  last_row = row;
  return status;
}

}  // namespace

censtau_status record_exception() noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    return record(failure.status(), "", failure.what(), failure.row());
  } catch (const std::bad_alloc&) {
    return record(CENSTAU_OUT_OF_MEMORY, "", "out of memory");
  } catch (const std::length_error&) {
    return record(CENSTAU_OUT_OF_MEMORY, "", "out of memory");
  } catch (const std::exception& error) {
    return record(CENSTAU_INTERNAL_ERROR, "internal error: ", error.what());
  } catch (...) {
    return record(CENSTAU_INTERNAL_ERROR, "internal error: ", "unknown exception");
  }
}

}  // namespace censtau::core

censtau_status censtau_require_memory(double bytes, const char* purpose) {
  using namespace censtau::core;
  return guarded([&] { require_memory(bytes, &required(purpose, "purpose")); });
}

const char* censtau_error_message() { return censtau::core::last_message.data(); }

int64_t censtau_error_row() { return censtau::core::last_row; }
