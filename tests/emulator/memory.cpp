#include "tests/emulator/memory.hpp"

#include <sanitizer/asan_interface.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace emulator {
namespace {

constexpr std::size_t kRange = std::size_t{4} << 30;
constexpr std::size_t kGuard = 256;  // Also cudaMalloc's alignment.
constexpr std::size_t kGrowth = std::size_t{1} << 16;

std::size_t round_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

/// Whether the guard was whole. Under AddressSanitizer, reading it is an error too.
bool renew_guard(unsigned char* guard) {
  ASAN_UNPOISON_MEMORY_REGION(guard, kGuard);
  const bool whole = guard[0] == kPoison && std::memcmp(guard, guard + 1, kGuard - 1) == 0;
  std::memset(guard, kPoison, kGuard);
  ASAN_POISON_MEMORY_REGION(guard, kGuard);
  return whole;
}

}  // namespace

Memory::Memory()
    : base_(static_cast<unsigned char*>(
          mmap(nullptr, kRange, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {}

void Memory::set_open(bool open) {
  mprotect(base_, reach_, open ? PROT_READ | PROT_WRITE : PROT_NONE);
}

void* Memory::allocate(std::size_t bytes) {
  const auto footprint = [](std::size_t size) { return round_up(size, kGuard) + 2 * kGuard; };
  unsigned char* place = base_ + kGuard;
  for (const auto& [start, size] : sizes_) {
    if (place + footprint(bytes) <= start) break;
    place = start + footprint(size);
  }
  const std::size_t end =
      round_up(static_cast<std::size_t>(place - base_) + footprint(bytes), kGrowth);
  if (end > kRange) return nullptr;
  if (end > reach_) {
    reach_ = end;
    set_open(true);
  }
  ASAN_UNPOISON_MEMORY_REGION(place, bytes);
  std::memset(place, kPoison, bytes);
  renew_guard(place - kGuard);
  renew_guard(place + bytes);
  sizes_[place] = bytes;
  used_ += bytes;
  return place;
}

bool Memory::release(void* pointer) {
  const auto found = sizes_.find(static_cast<unsigned char*>(pointer));
  if (found == sizes_.end()) return false;
  std::memset(pointer, kPoison, found->second);
  ASAN_POISON_MEMORY_REGION(pointer, found->second);
  used_ -= found->second;
  sizes_.erase(found);
  // Opening and closing cost time by the page, so what is no longer used stays closed.
  const auto* end =
      sizes_.empty() ? base_ : sizes_.rbegin()->first + sizes_.rbegin()->second + kGuard;
  const std::size_t needed = round_up(static_cast<std::size_t>(end - base_), kGrowth);
  mprotect(base_ + needed, reach_ - needed, PROT_NONE);
  reach_ = needed;
  return true;
}

bool Memory::holds(const void* pointer, std::size_t bytes) const {
  const auto* first = static_cast<const unsigned char*>(pointer);
  return std::any_of(sizes_.begin(), sizes_.end(), [&](const auto& allocation) {
    return first >= allocation.first && first + bytes <= allocation.first + allocation.second;
  });
}

std::size_t Memory::size_of(void* pointer) const {
  const auto found = sizes_.find(static_cast<unsigned char*>(pointer));
  return found != sizes_.end() ? found->second : 0;
}

bool Memory::is_host_address(std::uintptr_t word) const {
  // Sizes and seeds below this are not taken for pointers; nor is a sanitizer's shadow memory.
  constexpr std::uintptr_t kLowestPointer = std::uintptr_t{1} << 46;
  if (word < kLowestPointer || word - reinterpret_cast<std::uintptr_t>(base_) < kRange)
    return false;
  const auto page = static_cast<std::uintptr_t>(getpagesize());
  unsigned char resident = 0;
  return mincore(reinterpret_cast<void*>(word / page * page), 1, &resident) == 0;
}

bool Memory::guards_intact() {
  bool intact = true;
  for (const auto& [start, size] : sizes_) {
    intact = renew_guard(start - kGuard) && intact;
    intact = renew_guard(start + size) && intact;
  }
  return intact;
}

}  // namespace emulator
