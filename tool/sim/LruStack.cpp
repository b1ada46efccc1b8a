#include "sim/LruStack.h"

#include <algorithm>

namespace memoize {

std::vector<std::uint64_t> LruStack::keys() {
  std::vector<std::uint64_t> keys(size());
  positions_.forEach([&](const KeyMap::Slot& slot) { keys[rankOf(slot.value)] = slot.key; });
  return keys;
}

void LruStack::clear() {
  const std::size_t keys = size();
  positions_.clear();
  rewind(keys);
}

void LruStack::squeeze() {
  positions_.forEach([&](KeyMap::Slot& slot) { slot.value = rankOf(slot.value); });
  rewind(size());
}

void LruStack::rewind(std::size_t expectedKeys) {
  constexpr std::size_t kShortest = 1024, kUsesPerKey = 15, kLongest = 0xFFFF0000;
  now_ = static_cast<std::uint32_t>(size());
  holes_.assign(std::clamp(kUsesPerKey * expectedKeys, kShortest, kLongest) / 64, 0);
  end_ = static_cast<std::uint32_t>(holes_.size() * 64);
  std::uint32_t nodes = 0;
  levels_ = 0;
  for (std::size_t width = holes_.size(); width > 1; nodes += width) {
    starts_[levels_++] = nodes;
    width = (width + kBranches - 1) / kBranches;
  }
  nodes_.assign(nodes, {});
}

}  // namespace memoize
