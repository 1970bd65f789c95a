#include "core/support/buffer.hpp"

#include "core/support/failure.hpp"
#include "core/support/memory.hpp"
#include "core/support/system.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t{2} << 20;

std::size_t alignment_for(std::size_t bytes) { return bytes >= kHugePage ? kHugePage : kCacheLine; }

}  // namespace

void* allocate_aligned(std::size_t bytes) {
  const std::size_t alignment = alignment_for(bytes);
  const std::size_t rounded = (bytes + alignment - 1) / alignment * alignment;
  void* memory = ::operator new (rounded, std::align_val_t{alignment}, std::nothrow);
  if (memory == nullptr) {
    throw Failure(CENSTAU_OUT_OF_MEMORY, "out of memory, when asking for another " +
                                             describe_bytes(static_cast<double>(bytes)));
  }
  if (alignment == kHugePage) prefer_huge_pages(memory, rounded);
  return memory;
}

void free_aligned(void* memory, std::size_t bytes) noexcept {
  ::operator delete (memory, std::align_val_t{alignment_for(bytes)});
}

}  // namespace censtau::core
