#include "cuda/memory.hpp"

#include <algorithm>

namespace censtau::cuda {

DeviceBytes allocate(const Stream& stream, std::size_t bytes) {
  const Stream::Block block = stream.take(bytes);
  return {block.memory, GiveBack{&stream, block.bytes}};
}

void zero_bytes(const Stream& stream, void* memory, std::size_t bytes) {
  if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes, stream.get()), "clearing memory");
}

const void* Uploads::add(const void* from, std::size_t bytes) {
  constexpr std::size_t kAlignment = 16;
  constexpr std::size_t kMostShared = std::size_t{1} << 20;
  if (bytes == 0) return nullptr;
  if (bytes > kMostShared / 4) {
    void* separate_block = kept_.emplace_back(allocate(stream_, bytes)).get();
    stream_.upload(separate_block, from, bytes);
    return separate_block;
  }
  const std::size_t padded = (bytes + kAlignment - 1) / kAlignment * kAlignment;
  if (unsent_.size() + padded > room_.size()) {
    send();
    const std::size_t size = std::clamp(total_, padded, kMostShared);
    room_ = {static_cast<char*>(kept_.emplace_back(allocate(stream_, size)).get()), size};
  }
  const std::size_t place = unsent_.size();
  unsent_.resize(place + padded);
  std::copy_n(static_cast<const char*>(from), bytes, &unsent_[place]);
  total_ += padded;
  return room_.data() + place;
}

void Uploads::send() {
  stream_.upload(room_.data(), unsent_.data(), unsent_.size());
  room_ = room_.subspan(unsent_.size());
  unsent_.clear();
}

}  // namespace censtau::cuda
