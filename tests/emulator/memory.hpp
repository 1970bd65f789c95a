#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

namespace emulator {

inline constexpr unsigned char kPoison = 0xA5;

/// Every allocation lies in one reserved range, so that one call opens or closes them all.
class Memory {
 public:
  Memory();

  void* allocate(std::size_t bytes);
  bool release(void* pointer);
  void set_open(bool open);

  /// Whether the bytes lie inside one allocation.
  [[nodiscard]] bool holds(const void* pointer, std::size_t bytes) const;
  /// 0 unless an allocation begins there.
  [[nodiscard]] std::size_t size_of(void* pointer) const;
  [[nodiscard]] bool is_host_address(std::uintptr_t word) const;
  /// Whether the bytes either side of each allocation are untouched. Mends them.
  bool guards_intact();

  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] std::size_t allocations() const { return sizes_.size(); }

 private:
  unsigned char* base_;
  std::size_t reach_ = 0;  // How far the range is in use.
  std::size_t used_ = 0;
  std::map<unsigned char*, std::size_t> sizes_;
};

}  // namespace emulator
